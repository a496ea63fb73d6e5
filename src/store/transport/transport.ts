/** git's smart protocol, served by git's own upload-pack and receive-pack. */
import type { Duplex, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import type { Git } from '../git.js';
import type { Repository } from '../repository.js';
import { type PushHandler, PushHooks } from './push-hooks.js';

export type Service = 'upload-pack' | 'receive-pack';

export interface ServiceRequest {
  /** The client's `Git-Protocol` header. */
  protocol: string;
  input: Readable;
}

export interface PushLimit {
  bytes: number;
  /** What to tell someone who sends more. */
  message: string;
}

const pktLine = (text: string): Buffer =>
  Buffer.from((Buffer.byteLength(text) + 4).toString(16).padStart(4, '0') + text);

/** Clients see only branches and tags. The services recheck the repository's owner, by its git directory. */
function gitForClients({ git, gitdir }: Repository): Git {
  const visible = ['refs', '!refs/heads', '!refs/tags'].map((refs) => `transfer.hideRefs=${refs}`);
  const trusted = ['.', '.git', './.git', git.directory, gitdir].map((path) => `safe.directory=${path}`);
  return git.withConfig([...visible, ...trusted, 'uploadpack.allowFilter=true']);
}

export class Transport {
  private readonly hooks: PushHooks;
  private readonly git: Git;

  constructor(repository: Repository) {
    this.git = gitForClients(repository);
    this.hooks = new PushHooks(repository);
  }

  /** Returns the first response to a client: the refs, or for protocol version 2 the capabilities. */
  async advertise(service: Service, protocol: string): Promise<Buffer> {
    const args = [service, '--stateless-rpc', '--advertise-refs', '.'];
    const refs = await this.git.run(args, { env: { GIT_PROTOCOL: protocol } });
    if (service === 'upload-pack' && protocol.includes('version=2')) return refs;
    return Buffer.concat([pktLine(`# service=git-${service}\n`), Buffer.from('0000'), refs]);
  }

  uploadPack({ protocol, input }: ServiceRequest): Readable {
    const child = this.git.spawn(['upload-pack', '--stateless-rpc', '.'], {
      env: { GIT_PROTOCOL: protocol },
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const [stdin, stdout] = child.stdio as unknown as [Duplex, Readable];
    child.once('error', (error) => stdout.destroy(error));
    input
      .once('error', () => stdin.destroy())
      .once('close', () => stdin.end())
      .pipe(stdin);
    return stdout.once('close', () => child.kill());
  }

  /** Receives a push, and returns git's response once the handler has finished. */
  async receivePack({ protocol, input }: ServiceRequest, limit: PushLimit, handle: PushHandler): Promise<Buffer> {
    const { hooksPath, channel } = await this.hooks.begin();
    const env = { GIT_PROTOCOL: protocol, ...channel.env };
    const settings = [
      `core.hooksPath=${hooksPath}`,
      `receive.maxInputSize=${limit.bytes}`,
      'receive.fsckObjects=true',
      'receive.denyCurrentBranch=ignore',
      'receive.autogc=false',
    ];
    const child = this.git
      .withConfig(settings)
      .spawn(['receive-pack', '--stateless-rpc', '.'], { env, stdio: ['pipe', 'pipe', 'ignore'] });
    const [stdin, stdout] = child.stdio as unknown as [Duplex, Readable];
    child.once('error', (error) => stdout.destroy(error));
    input
      .once('error', () => stdin.destroy())
      .once('close', () => stdin.end())
      .pipe(stdin);
    // A client reads git's error only after it has sent everything, so drain the input.
    stdin.once('close', () => input.resume());
    const received = finished(input).catch(() => {});
    const output = buffer(stdout);
    const [response] = await Promise.all([output, channel.serve(handle, output), received]);
    // git's error omits the limit. Side band 2 of the response is shown to the person who pushes.
    return response.includes('pack exceeds maximum')
      ? Buffer.concat([pktLine(`\x02${limit.message}\n`), response])
      : response;
  }
}
