export interface Title {
  name: string;
  title: string;
  url: string;
}

/** Returns the pages whose names match the query, or an empty list if the request fails. */
export async function fetchTitles(query: string, limit: number): Promise<Title[]> {
  try {
    const response = await fetch(
      `${document.body.dataset.prefix}/api/titles?${new URLSearchParams({ q: query, limit: String(limit) })}`,
    );
    return ((await response.json()) as { pages?: Title[] }).pages ?? [];
  } catch {
    return [];
  }
}
