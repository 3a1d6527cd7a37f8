import { type ElementHandle, expect, type Frame, type Page } from '@playwright/test';

const FULL_SIZE = { width: 1500, height: 900 };

/** Chrome's own DevTools, open on a page. */
export class DevToolsWindow {
  /** The inspected page. */
  readonly page: Page;
  /** The DevTools window. Keyboard input and downloads belong to it. */
  readonly devtools: Page;
  /** Uncaught errors in DevTools' frames that came from the extension. */
  readonly errors: string[] = [];
  #panel: Frame | undefined;

  private constructor(page: Page, devtools: Page) {
    this.page = page;
    this.devtools = devtools;
    devtools.on('pageerror', ({ stack = '' }): void => {
      if (stack.includes('chrome-extension://')) this.errors.push(stack);
    });
  }

  /** Opens DevTools, but not yet the LRU panel. */
  static async open(page: Page): Promise<DevToolsWindow> {
    const context = page.context();
    const pageSession = await context.newCDPSession(page);
    const { targetInfo } = await pageSession.send('Target.getTargetInfo');
    await pageSession.detach();
    const browserSession = await context.browser()?.newBrowserCDPSession();
    if (!browserSession) throw new Error('The page has no browser: open it with launchBrowser');
    const [devtools] = await Promise.all([
      context.waitForEvent('page'),
      browserSession.send('Target.openDevTools', { targetId: targetInfo.targetId }),
    ]);
    await browserSession.detach();
    await devtools.setViewportSize(FULL_SIZE);
    await devtools.getByRole('tab', { name: 'LRU', exact: true }).waitFor();
    return new DevToolsWindow(page, devtools);
  }

  /** The LRU panel's frame. */
  get panel(): Frame {
    if (!this.#panel) throw new Error('The LRU panel has not been opened: call showPanel() first');
    return this.#panel;
  }

  /** Chooses one of DevTools' own tabs, which hides the panel. */
  async showTab(name: string): Promise<void> {
    await this.devtools.getByRole('tab', { name, exact: true }).first().click();
  }

  async showPanel(): Promise<Frame> {
    await this.showTab('LRU');
    const iframe = await this.devtools.waitForSelector('iframe[src$="/panel.html"]');
    this.#panel = (await iframe.contentFrame()) ?? undefined;
    await this.panel.waitForSelector('#panel > *');
    await this.#waitForPointerInput(iframe);
    return this.panel;
  }

  /** A frame that has just been shown gets no input until Chrome has drawn it, though it looks ready to click. */
  async #waitForPointerInput(iframe: ElementHandle): Promise<void> {
    const pointer = await this.panel.evaluateHandle(() => {
      const state = { hasArrived: false };
      addEventListener('pointermove', () => Object.assign(state, { hasArrived: true }), {
        once: true,
        capture: true,
      });
      return state;
    });
    let moveCount = 0;
    const hasArrived = async (): Promise<boolean> => {
      const box = await iframe.boundingBox();
      if (box) await this.devtools.mouse.move(box.x + box.width / 2 + (moveCount++ % 2), box.y + 1);
      return pointer.evaluate((state) => state.hasArrived);
    };
    await expect.poll(hasArrived, { timeout: 20_000 }).toBe(true);
  }

  /** DevTools follows the system's colour scheme by default, and the panel follows DevTools. */
  async setTheme(theme: 'light' | 'dark'): Promise<void> {
    await this.devtools.emulateMedia({ colorScheme: theme });
    await this.waitInPanel('document.documentElement.style.colorScheme', theme);
    // The panel is another process, whose rendering may be a frame behind that of DevTools.
    await this.panel.evaluate(
      'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))',
    );
  }

  /** Sizes the window so that the panel itself is this large. With no size, back to 1500×900. */
  async resize(size?: { width: number; height: number }): Promise<void> {
    const outer = this.devtools.viewportSize() ?? FULL_SIZE;
    const toolbar = outer.height - (await this.panel.evaluate(() => innerHeight));
    const next = size ? { width: size.width, height: size.height + toolbar } : FULL_SIZE;
    await this.devtools.setViewportSize(next);
    await this.waitInPanel('[innerWidth, innerHeight]', [next.width, next.height - toolbar]);
  }

  /** Waits until an expression has this value. The extension's CSP forbids `waitForFunction` its polling. */
  async waitInPanel(expression: string, value: unknown): Promise<void> {
    await expect.poll(() => this.panel.evaluate(expression), { timeout: 20_000 }).toEqual(value);
  }

  /** Saves a screenshot of the whole DevTools window. */
  async screenshot(path: string): Promise<void> {
    // A click near the panel's bottom edge makes Playwright scroll DevTools' own container by a few pixels.
    await (await this.#panel?.frameElement())?.evaluate((frame: Element) => frame.scrollIntoView());
    await this.devtools.screenshot({ path });
  }

  /** Waits until the page stops in the debugger. DevTools then shows Sources: showPanel() goes back. */
  async waitForPause(): Promise<void> {
    await this.devtools.getByRole('button', { name: /^Resume script execution/ }).waitFor();
  }

  /**
   * Runs code in a task of its own and waits until it pauses, at a `debugger` statement or a breakpoint.
   * While the page is paused, `page.evaluate` may not return.
   */
  async runUntilPaused(code: string, frame: Page | Frame = this.page): Promise<void> {
    await frame.evaluate(`void setTimeout(() => { ${code}\n })`);
    await this.waitForPause();
  }

  /** Steps in the Sources panel, which stays in front. */
  async stepOver(): Promise<void> {
    await this.#pressDebuggerButton(/^Step over next function call/);
    await this.waitForPause();
  }

  /** Resumes from the Sources panel, then goes back to the LRU panel. */
  async resume(): Promise<void> {
    await this.#pressDebuggerButton(/^Resume script execution/);
    await this.showPanel();
  }

  /** Tests share a profile, so the panel's persisted tab and sizes are cleared, unless `remember` is true. */
  async close({ remember = false }: { remember?: boolean } = {}): Promise<void> {
    // The frame is detached if the extension was reloaded, or the window closed already.
    if (!remember) await this.#panel?.evaluate('localStorage.clear()').catch(() => {});
    await this.devtools.close();
  }

  async #pressDebuggerButton(name: RegExp): Promise<void> {
    await this.showTab('Sources');
    await this.devtools.getByRole('button', { name }).click();
  }
}
