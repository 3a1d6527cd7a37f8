import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { AxeResults } from 'axe-core';
import type { DevToolsWindow } from './devtools-window.js';

const AXE_PATH = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

/** The default rules and one more, less those about the outline of a whole page, which the panel is not. */
const OPTIONS = {
  resultTypes: ['violations'],
  rules: {
    'label-content-name-mismatch': { enabled: true },
    region: { enabled: false },
    'landmark-one-main': { enabled: false },
    'page-has-heading-one': { enabled: false },
  },
};

/** Returns axe-core's violations in the panel, in the light and the dark theme: one line per element. */
export async function findViolations(view: DevToolsWindow): Promise<string[]> {
  const { panel } = view;
  if (!(await panel.evaluate('"axe" in window'))) await panel.evaluate(readFileSync(AXE_PATH, 'utf8'));
  const lines: string[] = [];
  for (const theme of ['dark', 'light'] as const) {
    await view.setTheme(theme);
    // Only colours change with the theme.
    const options =
      theme === 'light' ? OPTIONS : { ...OPTIONS, runOnly: ['color-contrast', 'link-in-text-block'] };
    const violations = await panel.evaluate<AxeResults['violations']>(`
      Promise.allSettled(document.getAnimations().map((animation) => animation.effect.getTiming().iterations === 1 && animation.finished))
        .then(() => axe.run(document, ${JSON.stringify(options)}))
        .then((results) => results.violations)`);
    for (const { id, nodes } of violations) {
      for (const { html, failureSummary } of nodes) {
        lines.push(`${theme} ${id}: ${html.slice(0, 160)} ${failureSummary?.split('\n')[1]}`);
      }
    }
  }
  return lines;
}
