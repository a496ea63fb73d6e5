import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Refusal } from '../pages/refusal.js';
import { errorCode } from '../runtime/error-code.js';

const SHUTDOWN_GRACE_MS = 10_000;
const LISTEN_ERRORS: Record<string, string> = {
  EADDRINUSE: 'Port {port} is in use. Stop the program that has it, or choose another with --port.',
  EACCES: 'Port {port} needs more privileges. Choose one above 1023 with --port.',
  EADDRNOTAVAIL: '{host} is not an address of this machine. Choose another with --host.',
  ENOTFOUND: '{host} is not an address of this machine. Choose another with --host.',
};

/**
 * Starts a server, and returns it with the origin at which this machine reaches it. Throws a `Refusal` if the port or
 * the host is unavailable.
 */
export async function listen(port: number, host: string): Promise<{ server: Server; origin: string }> {
  // A large push may take longer than Node allows a request by default.
  const server = createServer({ requestTimeout: 3600_000, keepAliveTimeout: 65_000 }).listen(port, host);
  try {
    await once(server, 'listening');
  } catch (error) {
    const message = LISTEN_ERRORS[errorCode(error) ?? ''];
    throw message ? new Refusal('unavailable', message, { port, host }) : error;
  }
  const urlHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return { server, origin: `http://${urlHost}:${(server.address() as AddressInfo).port}` };
}

/** Stops accepting connections and waits for running requests, which are cut off after a grace period. */
export async function drain(server: Server): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweep);
  clearTimeout(deadline);
}
