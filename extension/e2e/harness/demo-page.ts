import { expect, type Locator, type Page } from '@playwright/test';

/** The playground, with the panel that it mounts itself. */
export class DemoPage {
  readonly panel: Locator;
  readonly editor: Locator;
  readonly output: Locator;
  readonly status: Locator;
  /** Uncaught errors, and those logged to the console. */
  readonly errors: string[] = [];

  constructor(readonly page: Page) {
    this.panel = page.getByRole('region', { name: 'LRU panel' });
    this.editor = page.getByRole('textbox', { name: 'Code', exact: true });
    this.output = page.getByRole('log', { name: 'Output' });
    this.status = page.getByRole('status', { name: 'Worker' });
    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error') this.errors.push(message.text());
    });
  }

  async open(title: string): Promise<void> {
    await this.page.getByRole('link', { name: title, exact: true }).click();
    await expect(this.page.getByRole('heading', { level: 1 })).toHaveText(title);
  }

  press(name: string): Promise<void> {
    return this.page.getByRole('main').getByRole('button', { name, exact: true }).click();
  }

  /** Replaces the editor's text, as a paste does. */
  async paste(code: string): Promise<void> {
    await this.editor.press('ControlOrMeta+a');
    await this.page.keyboard.insertText(code);
  }

  async run(code: string): Promise<void> {
    await this.paste(code);
    await this.press('Run');
  }

  /** Waits until the last entry of the output has this text. */
  async expectOutput(text: string): Promise<void> {
    await expect(this.output.locator('p').last()).toContainText(text);
  }

  /** Enters `code` at the prompt, and waits for its result. */
  async evaluate(code: string, result: string): Promise<void> {
    const prompt = this.page.getByRole('textbox', { name: 'Prompt' });
    const entryCount = await this.output.locator('p:not([data-kind=notice])').count();
    await prompt.fill(code);
    await prompt.press('Enter');
    await expect(this.output.locator('p:not([data-kind=notice])').nth(entryCount + 1)).toContainText(result);
  }

  /** The editor's lines that have this mark. */
  getMarkedLines(kind: 'error' | 'location' | 'event'): Locator {
    return this.editor.locator(`.editor-line-${kind}`);
  }

  /** Waits until the panel has these counts for its selected cache. */
  async expectCounts(hits: number, misses: number): Promise<void> {
    await expect(this.panel.getByRole('region', { name: 'Summary' })).toContainText(
      `Hits ${hits.toLocaleString('en')} Misses ${misses.toLocaleString('en')} `,
    );
  }

  async expectFindings(count: number): Promise<void> {
    await expect(this.panel.getByRole('tab', { name: 'Findings' })).toHaveText(
      count ? `Findings (${count})` : 'Findings',
    );
  }
}
