import { ignoreClosedTarget, type Session, sendCommand } from './session.js';

/** A frame does not respond while it navigates or shows a dialog. */
const TIMEOUT_MS = 5000;

/** Runs in the frame. */
function findIntegrityValues(url: string): string[] {
  const isScriptUrl = (other: string | null): boolean =>
    URL.parse(other ?? '', document.baseURI)?.href.split('#')[0] === url;
  const attributes = [...document.querySelectorAll('script[integrity], link[integrity]')]
    .filter((element) => isScriptUrl(element.getAttribute('src') ?? element.getAttribute('href')))
    .map((element) => element.getAttribute('integrity') as string);
  const imported = [...document.querySelectorAll('script[type=importmap]')].flatMap(({ textContent }) => {
    try {
      return Object.entries(JSON.parse(textContent).integrity).filter(([other]) => isScriptUrl(other));
    } catch {
      return [];
    }
  });
  return [...attributes, ...imported.map(([, integrity]) => String(integrity))];
}

async function evaluateIntegrityValues(session: Session, frameId: string, url: string): Promise<string[]> {
  const world = await sendCommand(session, 'Page.createIsolatedWorld', {
    frameId,
    worldName: 'LRU Lens integrity',
  });
  const { result } = await sendCommand(session, 'Runtime.evaluate', {
    expression: `(${findIntegrityValues})(${JSON.stringify(url)})`,
    contextId: world.executionContextId,
    returnByValue: true,
    disableBreaks: true,
  });
  return result.value;
}

/** Returns the `integrity` values that a frame's DOM has for the script at `url`. A paused request does not say. */
export async function readIntegrityValues(session: Session, frameId: string, url: string): Promise<string[]> {
  const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, TIMEOUT_MS));
  return (
    (await Promise.race([
      evaluateIntegrityValues(session, frameId, url).catch(ignoreClosedTarget),
      timeout,
    ])) ?? []
  );
}
