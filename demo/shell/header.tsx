import './header.css';
import type { JSX } from 'preact';
import type { Theme } from '../../extension/panel/mount.js';
import iconUrl from '../icon.svg';
import { Glyph } from './glyph.js';
import type { Preferences } from './preferences.js';

interface Props {
  theme: Theme;
  panelShown: boolean;
  onChange(change: Partial<Preferences>): void;
}

export function Header({ theme, panelShown, onChange }: Props): JSX.Element {
  const other = theme === 'dark' ? 'light' : 'dark';
  return (
    <header class="masthead">
      <a class="brand" href="#scratch">
        <img src={iconUrl} alt="" width={24} height={24} />
        LRU Lens
      </a>
      <p class="tagline">See what your cache is doing.</p>
      <p class="masthead-hint">
        With the extension, open DevTools and choose the <b>LRU</b> tab.
      </p>
      {import.meta.env.DEV && (
        <a
          class="button masthead-shop"
          href="shop/"
          title="A React and Redux shop that knows nothing of LRU Lens, watched through the Vite plugin"
        >
          React shop
        </a>
      )}
      <button
        type="button"
        class="button"
        aria-pressed={panelShown}
        onClick={() => onChange({ panelShown: !panelShown })}
      >
        <Glyph name="dock" />
        <span class="masthead-label">Panel in page</span>
      </button>
      <button
        type="button"
        class="button"
        aria-label={`Use the ${other} theme`}
        title={`Use the ${other} theme`}
        onClick={() => onChange({ theme: other })}
      >
        <Glyph name={other === 'dark' ? 'moon' : 'sun'} />
      </button>
    </header>
  );
}
