/** The editor's form, and the way to the server for the scripts that work on it. */
export class EditorForm {
  readonly textarea: HTMLTextAreaElement;

  constructor(readonly element: HTMLFormElement) {
    this.textarea = this.find('textarea');
  }

  find<Found extends HTMLElement = HTMLElement>(selector: string): Found {
    return this.element.querySelector(selector) as Found;
  }

  /** The value of a field, or the empty string if there is none. */
  value(name: string): string {
    return this.find<HTMLInputElement>(`[name=${name}]`)?.value ?? '';
  }

  showStatus(message = ''): void {
    this.find('[data-status]').textContent = message;
  }

  /** Posts to another action of the page. If that fails, the reason is shown and nothing is given. */
  async post<Result>(action: string, body: FormData | URLSearchParams): Promise<Result | undefined> {
    const url = new URL(this.element.action);
    url.search = new URLSearchParams({
      action,
      name: this.value('name'),
      format: this.element.dataset.format ?? '',
    }).toString();
    try {
      const response = await fetch(url, { method: 'POST', body, headers: { 'X-CSRF-Token': this.value('csrf') } });
      const result = (await response.json()) as Result & { error?: { message: string } };
      if (!result.error) return result;
      this.showStatus(result.error.message);
    } catch {
      this.showStatus(this.element.dataset.offline);
    }
    return undefined;
  }
}
