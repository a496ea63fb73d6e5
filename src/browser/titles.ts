export interface Title {
  name: string;
  title: string;
  url: string;
  /** The markup for a link to the page, unless that is `[[Name]]`. */
  link?: string;
}

/** Returns the pages whose names match the query, or an empty list if the request fails. */
export async function fetchTitles(query: string, limit: number, from = ''): Promise<Title[]> {
  try {
    const response = await fetch(
      `${document.body.dataset.prefix}/api/titles?${new URLSearchParams({ q: query, limit: String(limit), ...(from && { from }) })}`,
    );
    return ((await response.json()) as { pages?: Title[] }).pages ?? [];
  } catch {
    return [];
  }
}
