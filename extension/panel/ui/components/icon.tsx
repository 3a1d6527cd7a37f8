import type { JSX } from 'preact';

const CIRCLE_PATH = 'M8 2.2a5.8 5.8 0 1 0 0 11.6A5.8 5.8 0 0 0 8 2.2z';
const LENS_PATH = 'M7 2a5 5 0 1 0 0 10A5 5 0 0 0 7 2zM10.6 10.6L14 14';
const TRAY_PATH = 'M3 10.5V13h10v-2.5';

/** On a 16 px grid: the path that is stroked, then the path that is filled. */
const ICONS = {
  add: ['M8 3v10M3 8h10'],
  'arrow-down': ['', 'M4.5 6h7L8 10.5z'],
  'arrow-right': ['', 'M6 4.5v7L10.5 8z'],
  'arrow-up': ['', 'M4.5 10.5h7L8 6z'],
  breakpoint: ['M2.2 4.5h8.3L13.8 8l-3.3 3.5H2.2z'],
  'breakpoint-filled': ['', 'M1.6 3.9h9.2L14.6 8l-3.8 4.1H1.6z'],
  cache: ['M2.5 3h11v10h-11zM2.5 6.3h11M2.5 9.7h11'],
  check: ['M3 8.5l3.2 3.2L13 4.8'],
  clear: [`${CIRCLE_PATH}M3.9 3.9l8.2 8.2`],
  clock: [`${CIRCLE_PATH}M8 4.8V8.2l2.3 1.6`],
  close: ['M4 4l8 8M12 4l-8 8'],
  code: ['M5.5 4.5L2 8l3.5 3.5M10.5 4.5L14 8l-3.5 3.5'],
  'collapse-all': ['M4.8 2.8L8 6l3.2-3.2M4.8 13.2L8 10l3.2 3.2'],
  component: ['M2.5 2.5h4.5V7H2.5zM9 2.5h4.5V7H9zM2.5 9h4.5v4.5H2.5zM9 9h4.5v4.5H9z'],
  copy: ['M5.5 2.2h7.3v9H5.5zM3 4.5v9.3h7.5'],
  delete: ['M2.8 4.2h10.4M6 4V2.6h4V4M4.2 4.4v9h7.6v-9M6.7 6.5v4.7M9.3 6.5v4.7'],
  edit: ['M2.8 13.2v-2.4l8.2-8.2 2.4 2.4-8.2 8.2zM9.3 4.3l2.4 2.4'],
  error: [`${CIRCLE_PATH}M5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4`],
  'expand-all': ['M4.8 6L8 2.8 11.2 6M4.8 10L8 13.2l3.2-3.2'],
  export: [`${TRAY_PATH}M8 2.2v7.6M4.8 6.8L8 10l3.2-3.2`],
  file: ['M3.7 2h5.5l3.1 3.1V14H3.7zM9 2.2v3.2h3.2'],
  filter: ['M2.5 4.5h11M4.5 8h7M6.5 11.5h3'],
  first: ['M4 3.5v9M12 3.7L7.7 8l4.3 4.3'],
  frame: ['M2.2 3.2h11.6v9.6H2.2zM2.2 6h11.6'],
  function: ['M11.5 3H10C8.7 3 8.3 3.8 8.1 5l-1 6c-.2 1.3-.6 2-1.9 2H4M5 6.8h5.8'],
  import: [`${TRAY_PATH}M8 10.5V2.9M4.8 5.9L8 2.7l3.2 3.2`],
  info: [`${CIRCLE_PATH}M8 7.2v4M8 4.7v1.4`],
  instrument: [`${LENS_PATH}M7.6 4.4L5.6 7h2.8l-2 2.6`],
  'instrument-off': [LENS_PATH, 'M5 5h4v4H5z'],
  last: ['M12 3.5v9M4 3.7L8.3 8 4 12.3'],
  more: ['M8 2.8v1.7M8 7.15v1.7M8 11.5v1.7'],
  next: ['M6 3.7L10.3 8 6 12.3'],
  'next-call': ['M3.7 3.7L8 8l-4.3 4.3M8.2 3.7L12.5 8l-4.3 4.3'],
  package: ['M8 2l5.3 3v6L8 14l-5.3-3V5zM2.9 5.1L8 8l5.1-2.9M8 8v5.8'],
  pattern: ['M10.5 3v6.4M7.7 4.6l5.6 3.2M13.3 4.6L7.7 7.8', 'M3.2 10h2.8v2.8H3.2z'],
  pause: ['', 'M4 3h2.7v10H4zM9.3 3H12v10H9.3z'],
  pin: ['M5 2.6h6M6 2.8v4.4L4.3 9.6h7.4L10 7.2V2.8M8 9.8V14'],
  play: ['', 'M5 2.8v10.4L13 8z'],
  previous: ['M10 3.7L5.7 8l4.3 4.3'],
  'previous-call': ['M12.3 3.7L8 8l4.3 4.3M7.8 3.7L3.5 8l4.3 4.3'],
  record: [CIRCLE_PATH, 'M8 4.7a3.3 3.3 0 1 0 0 6.6 3.3 3.3 0 0 0 0-6.6z'],
  redo: ['M10.2 3.2L13 6l-2.8 2.8M12.8 6H6.5a3.2 3.2 0 0 0 0 6.4H11'],
  refresh: ['M12.7 9.5A4.9 4.9 0 1 1 12.4 5.8M13 2.7v3.7H9.3'],
  resize: ['M2.2 3.5v9M13.8 3.5v9M4.5 8h7M6.4 6l-2 2 2 2M9.6 6l2 2-2 2'],
  sidebar: ['M2.2 3h11.6v10H2.2zM6 3v10'],
  stop: [CIRCLE_PATH, 'M5.5 5.5h5v5h-5z'],
  store: ['M3 4.3c0-2.5 10-2.5 10 0s-10 2.5-10 0v7.4c0 2.5 10 2.5 10 0V4.3M3 8c0 2.5 10 2.5 10 0'],
  sweep: ['M1.3 4.2h8.4M4 4V2.6h3V4M2.5 4.4v9h6v-9M11 5.5h4M11 8.5h3.2M11 11.5h2.2'],
  'to-front': ['M3.5 2.8h9M8 13.5V5.7M4.8 8.7L8 5.5l3.2 3.2'],
  undo: ['M5.8 3.2L3 6l2.8 2.8M3.2 6h6.3a3.2 3.2 0 0 1 0 6.4H5'],
  warning: ['M8 2.6l6 10.6H2zM8 6.4v3.2M8 10.5v1.3'],
  worker: ['M4.2 4.2h7.6v7.6H4.2zM6.5 2v2M9.5 2v2M6.5 12v2M9.5 12v2M2 6.5h2M2 9.5h2M12 6.5h2M12 9.5h2'],
  'zoom-in': ['M7 2.8a4.2 4.2 0 1 0 0 8.4 4.2 4.2 0 0 0 0-8.4zM10 10l3.6 3.6M5 7h4M7 5v4'],
  'zoom-out': ['M7 2.8a4.2 4.2 0 1 0 0 8.4 4.2 4.2 0 0 0 0-8.4zM10 10l3.6 3.6M5 7h4'],
} satisfies Record<string, [string, string?]>;

export type IconName = keyof typeof ICONS;

/** Decoration only: the control around it carries the name. */
export function Icon({ name, size = 16 }: { name: IconName; size?: number }): JSX.Element {
  const [stroked, filled]: (string | undefined)[] = ICONS[name];
  // An empty string as a child is a text node, which Preact writes again in every render.
  return (
    <svg width={size} height={size} viewBox="0 0 16 16" aria-hidden="true" style={{ flex: 'none' }}>
      {stroked !== '' && <path d={stroked} fill="none" stroke="currentColor" stroke-width="1.3" />}
      {filled && <path d={filled} fill="currentColor" />}
    </svg>
  );
}
