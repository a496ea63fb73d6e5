export interface Title {
  name: string;
  title: string;
  url: string;
}

/** The pages whose names fit what has been typed. With the server out of reach there are none. */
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
