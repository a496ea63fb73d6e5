/** Which videos play in a page, and at which address their players are. */

/** A site whose watch pages have another address than its player. `id` is the first group of `pattern`. */
interface VideoSite {
  /** The name that allows it in the settings. */
  host: string;
  pattern: RegExp;
  player(id: string): string;
}

const VIDEO_SITES: VideoSite[] = [
  {
    host: 'youtube.com',
    pattern:
      /^(?:(?:www\.|m\.)?youtube(?:-nocookie)?\.com\/(?:watch\?(?:.*&)?v=|(?:embed|shorts|live)\/)|youtu\.be\/)([\w-]+)/,
    player: (id) => `https://www.youtube-nocookie.com/embed/${id}`,
  },
  {
    host: 'vimeo.com',
    pattern: /^(?:www\.|player\.)?vimeo\.com\/(?:video\/)?(\d+)/,
    player: (id) => `https://player.vimeo.com/video/${id}`,
  },
];
/** The parameters that say where a video starts, or that an unlisted one needs. */
const KEPT_PARAMETERS = ['start', 'end', 'list', 'h'];

/** Returns the address to embed for a video, or `undefined` if its host is not one of `hosts` or under one. */
export function findVideoPlayer(address: string, hosts: readonly string[]): string | undefined {
  const url = URL.parse(address.replace(/^(?:http:)?\/\//, 'https://'));
  if (url?.protocol !== 'https:' || url.username || url.port) return undefined;
  for (const { host, pattern, player } of VIDEO_SITES) {
    const id = pattern.exec(url.host + url.pathname + url.search)?.[1];
    if (!id || !hosts.includes(host)) continue;
    const query = new URLSearchParams([...url.searchParams].filter(([key]) => KEPT_PARAMETERS.includes(key)));
    return player(id) + (query.size > 0 ? `?${query}` : '');
  }
  return hosts.some((host) => `.${url.host}`.endsWith(`.${host}`)) ? url.href : undefined;
}

/** Returns the sources of a content security policy that let these hosts' players load. */
export const playerSources = (hosts: readonly string[]): string[] =>
  hosts.flatMap((host) => [
    `https://${host}`,
    `https://*.${host}`,
    ...(host === 'youtube.com' ? ['https://www.youtube-nocookie.com'] : []),
  ]);
