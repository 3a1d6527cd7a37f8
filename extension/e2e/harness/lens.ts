import type { BrowserContext, Page } from '@playwright/test';
import { type BrowserOptions, launchBrowser, type RunningBrowser } from './browser.js';
import { DevToolsWindow } from './devtools-window.js';
import { type PageSpec, Site } from './site.js';

/** A page's TypeScript source, a fuller description of it, or the address of one that is served already. */
export type PageSource = string | PageSpec | { url: string };

/** A browser and a site to show in it. It needs no test runner, so benchmarks and screenshots use it too. */
export class Lens {
  readonly site: Site;
  readonly #browser: RunningBrowser;
  #windows: DevToolsWindow[] = [];
  #pages: Page[] = [];

  private constructor(browser: RunningBrowser, site: Site) {
    this.#browser = browser;
    this.site = site;
  }

  static async launch(options?: BrowserOptions): Promise<Lens> {
    return new Lens(await launchBrowser(options), await Site.start());
  }

  get context(): BrowserContext {
    return this.#browser.context;
  }

  /** Opens a tab, with no DevTools. It fails if the page throws while it loads. */
  async openPage(source: PageSource): Promise<Page> {
    const url = typeof source === 'object' && 'url' in source ? source.url : await this.site.add(source);
    const page = await this.context.newPage();
    this.#pages.push(page);
    const errors: Error[] = [];
    const recordError = (error: Error): number => errors.push(error);
    page.on('pageerror', recordError);
    await page.goto(url);
    page.off('pageerror', recordError);
    if (errors.length > 0) throw new Error(`The page threw while loading: ${errors[0].stack}`);
    return page;
  }

  /** Opens DevTools on a page and, unless `showPanel` is false, the LRU panel. */
  async inspect(page: Page, { showPanel = true }: { showPanel?: boolean } = {}): Promise<DevToolsWindow> {
    const window = await DevToolsWindow.open(page);
    this.#windows.push(window);
    if (showPanel) await window.showPanel();
    return window;
  }

  /** Opens a tab, then DevTools, then the panel. */
  async open(source: PageSource): Promise<DevToolsWindow> {
    return this.inspect(await this.openPage(source));
  }

  /** Presses the extension's reload button on chrome://extensions, which disconnects the open pages. */
  async reloadExtension(): Promise<void> {
    await this.#manageExtension('await manager.reload(id, { failQuietly: true })');
  }

  /** Allows the extension in Incognito, and opens a page in such a window. */
  async openIncognito(source: string | PageSpec): Promise<Page> {
    const url = await this.site.add(source);
    const id = await this.#manageExtension(
      'await manager.updateExtensionConfiguration({ extensionId: id, incognitoAccess: true })',
    );
    const opener = await this.openPage({ url: `chrome-extension://${id}/manifest.json` });
    const [page] = await Promise.all([
      this.context.waitForEvent('page'),
      opener.evaluate('chrome.windows.create({ incognito: true })'),
    ]);
    await page.goto(url);
    return page;
  }

  /** Runs code that reloads the extension, with `manager` and `id` in scope, and returns that id once it is back. */
  async #manageExtension(code: string): Promise<string> {
    const page = await this.context.newPage();
    await page.goto('chrome://extensions');
    const id = await page.evaluate<string>(`(async (manager) => {
      await manager.updateProfileConfiguration({ inDeveloperMode: true });
      const { id } = (await manager.getExtensionsInfo()).find(({ name }) => name === 'LRU Lens');
      const loaded = new Promise((done) => manager.onItemStateChanged.addListener((e) => e.event_type === 'LOADED' && done()));
      ${code};
      await loaded;
      return id;
    })(chrome.developerPrivate)`);
    await page.close();
    return id;
  }

  /** Closes what was opened, and keeps the browser. Returns the extension's uncaught errors. */
  async reset(): Promise<string[]> {
    const errors = this.#windows.flatMap((window) => window.errors);
    for (const window of this.#windows.splice(0)) await window.close();
    for (const page of this.#pages.splice(0)) {
      await this.#clearLocalStorage(page);
      await page.close();
    }
    return errors;
  }

  /** A panel in a page remembers its tab there, and the next test's page has the same origin. */
  async #clearLocalStorage(page: Page): Promise<void> {
    if (page.isClosed() || !page.url().startsWith('http')) return;
    const session = await this.context.newCDPSession(page);
    const { origin } = new URL(page.url());
    await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'local_storage' });
  }

  async close(): Promise<void> {
    await this.#browser.close();
    await this.site.close();
  }
}
