import './dock.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Theme } from '../../extension/panel/mount.js';
import type { PagePanel } from './page-panel.js';
import { clampHeightRatio, MAX_HEIGHT_RATIO, MIN_HEIGHT_RATIO } from './preferences.js';

const KEY_STEPS: Record<string, number> = { ArrowUp: 0.05, ArrowDown: -0.05, Home: -1, End: 1 };

interface Props {
  panel: PagePanel;
  theme: Theme;
  visible: boolean;
  heightRatio: number;
  onResize(heightRatio: number): void;
}

/** Holds the panel at the foot of the window, as DevTools docks. */
export function Dock({ panel, theme, visible, heightRatio, onResize }: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => panel.update(host.current as HTMLElement, theme), [panel, theme]);

  function onKeyDown(event: KeyboardEvent): void {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    onResize(clampHeightRatio(heightRatio + KEY_STEPS[event.key]));
  }

  return (
    <section class="dock" aria-label="LRU panel" hidden={!visible} style={{ '--height-ratio': heightRatio }}>
      <hr
        class="dock-handle"
        tabIndex={0}
        aria-label="Panel height"
        aria-valuenow={Math.round(heightRatio * 100)}
        aria-valuemin={MIN_HEIGHT_RATIO * 100}
        aria-valuemax={MAX_HEIGHT_RATIO * 100}
        onKeyDown={onKeyDown}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={(event) => {
          if (event.currentTarget.hasPointerCapture(event.pointerId))
            onResize(clampHeightRatio(1 - event.clientY / innerHeight));
        }}
      />
      <div class="dock-panel" ref={host} />
    </section>
  );
}
