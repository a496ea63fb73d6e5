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

  say(message = ''): void {
    this.find('[data-status]').textContent = message;
  }

  /** Posts to another action of the page. If that fails, the reason is shown and nothing is given. */
  async post<Answer>(action: string, body: FormData | URLSearchParams): Promise<Answer | undefined> {
    const url = new URL(this.element.action);
    url.search = new URLSearchParams({
      action,
      name: this.value('name'),
      format: this.element.dataset.format ?? '',
    }).toString();
    try {
      const response = await fetch(url, { method: 'POST', body, headers: { 'X-CSRF-Token': this.value('csrf') } });
      const answer = (await response.json()) as Answer & { error?: { message: string } };
      if (!answer.error) return answer;
      this.say(answer.error.message);
    } catch {
      this.say(this.element.dataset.offline);
    }
    return undefined;
  }
}
