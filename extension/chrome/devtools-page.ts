import { forwardVisibility } from './visibility.js';

chrome.devtools.panels.create('LRU', 'icons/32.png', 'panel.html', forwardVisibility);
