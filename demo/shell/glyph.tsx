import type { JSX } from 'preact';

const PATHS = {
  sun: 'M8 5a3 3 0 1 0 0 6a3 3 0 0 0 0-6M8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1.1 1.1M11.9 11.9L13 13M3 13l1.1-1.1M11.9 4.1L13 3',
  moon: 'M13.5 9.6A5.8 5.8 0 0 1 6.4 2.5a5.8 5.8 0 1 0 7.1 7.1z',
  dock: 'M2 2.5h12v11H2zM2 9.5h12',
  run: 'M4.5 3v10l8-5z',
  stop: 'M4 4h8v8H4z',
  restore: 'M2.8 3v3.4h3.4M3.2 6.2A5.1 5.1 0 1 1 3 9.4',
  link: 'M6.6 9.4l2.8-2.8M7.3 4.4l1.2-1.2a3 3 0 0 1 4.3 4.3l-1.2 1.2M8.7 11.6l-1.2 1.2a3 3 0 0 1-4.3-4.3l1.2-1.2',
  close: 'M4 4l8 8M12 4l-8 8',
};

export function Glyph({ name }: { name: keyof typeof PATHS }): JSX.Element {
  return (
    <svg class="glyph" data-name={name} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
