import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Refusal } from '../pages/refusal.js';
import { errorCode } from '../runtime/error-code.js';

const GRACE_MS = 10_000;
const FAILURES: Record<string, string> = {
  EADDRINUSE: 'Port {port} is in use. Stop the program that has it, or choose another with --port.',
  EACCES: 'Port {port} needs more privileges. Choose one above 1023 with --port.',
  EADDRNOTAVAIL: '{host} is not an address of this machine. Choose another with --host.',
  ENOTFOUND: '{host} is not an address of this machine. Choose another with --host.',
};

/** Takes the port, and gives the server with the origin at which it can be reached from here. */
export async function listen(port: number, host: string): Promise<{ server: Server; origin: string }> {
  // A large push may take longer than Node allows a request by default.
  const server = createServer({ requestTimeout: 3600_000, keepAliveTimeout: 65_000 }).listen(port, host);
  try {
    await once(server, 'listening');
  } catch (error) {
    const failure = FAILURES[errorCode(error) ?? ''];
    throw failure ? new Refusal('unavailable', failure, { port, host }) : error;
  }
  const shown = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return { server, origin: `http://${shown}:${(server.address() as AddressInfo).port}` };
}

/** Stops taking requests, and gives those that are running time to end. */
export async function drain(server: Server): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweep);
  clearTimeout(deadline);
}
