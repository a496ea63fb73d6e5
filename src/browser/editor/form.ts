/** Wraps the editor's form, and makes requests to the server for the editor's scripts. */
export class EditorForm {
  readonly textarea: HTMLTextAreaElement;

  constructor(readonly element: HTMLFormElement) {
    this.textarea = this.find('textarea');
  }

  find<Found extends HTMLElement = HTMLElement>(selector: string): Found {
    return this.element.querySelector(selector) as Found;
  }

  /** Returns a field's value, or `''` if there is no such field. */
  value(name: string): string {
    return this.find<HTMLInputElement>(`[name=${name}]`)?.value ?? '';
  }

  showStatus(message = ''): void {
    this.find('[data-status]').textContent = message;
  }

  /** Posts to another action of the page. On failure, shows the error and returns `undefined`. */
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
