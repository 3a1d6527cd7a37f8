import './app.css';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { useStore } from '../../extension/panel/model/stores/hooks.js';
import type { Theme } from '../../extension/panel/mount.js';
import { Dock } from './dock.js';
import { Header } from './header.js';
import { Navigation } from './navigation.js';
import type { Playground } from './playground.js';
import { createPreferences } from './preferences.js';
import { Workspace } from './workspace.js';

const preferences = createPreferences();

function useSystemTheme(): Theme {
  const [query] = useState(() => matchMedia('(prefers-color-scheme: dark)'));
  const [dark, setDark] = useState(query.matches);
  useEffect(() => {
    const handleChange = (): void => setDark(query.matches);
    query.addEventListener('change', handleChange);
    return () => query.removeEventListener('change', handleChange);
  }, [query]);
  return dark ? 'dark' : 'light';
}

export function App({ playground }: { playground: Playground }): JSX.Element {
  const { theme: chosenTheme, panelShown, panelShare } = useStore(preferences, (state) => state);
  const example = useStore(playground.store, (state) => state.document.example);
  const systemTheme = useSystemTheme();
  const theme = chosenTheme ?? systemTheme;

  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = theme;
  }, [theme]);

  return (
    <div class="site">
      <Header theme={theme} panelShown={panelShown} onChange={preferences.setState} />
      <div class="site-body">
        <Navigation current={example} />
        <Workspace playground={playground} />
      </div>
      <Dock
        panel={playground.panel}
        theme={theme}
        visible={panelShown}
        heightRatio={panelShare}
        onResize={(heightRatio) => preferences.setState({ panelShare: heightRatio })}
      />
    </div>
  );
}
