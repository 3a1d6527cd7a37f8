import './shell/theme.css';
import { render } from 'preact';
import { App } from './shell/app.js';
import { Playground } from './shell/playground.js';

const playground = new Playground();
playground.openDocument();
addEventListener('hashchange', () => playground.openDocument());
render(<App playground={playground} />, document.getElementById('app') as HTMLElement);
