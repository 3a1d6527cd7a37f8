import './navigation.css';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { type Example, GROUPS, SCRATCH, SHARED_CODE } from '../catalog/catalog.js';

/** A list of links, or in a narrow window a menu. */
export function Navigation({ current }: { current: Example }): JSX.Element {
  const element = useRef<HTMLElement>(null);
  useEffect(() => {
    const link = element.current?.querySelector(`[href="#${current.id}"]`);
    link?.closest('details')?.setAttribute('open', '');
    link?.scrollIntoView({ block: 'nearest' });
  }, [current]);

  const renderLink = ({ id, title }: Example): JSX.Element => (
    <a key={id} href={`#${id}`} aria-current={id === current.id ? 'page' : undefined}>
      {title}
    </a>
  );

  return (
    <nav class="navigation" aria-label="Examples" ref={element}>
      <select
        class="input"
        aria-label="Example"
        value={current.id}
        onChange={(event) => location.assign(`#${event.currentTarget.value}`)}
      >
        <option value={SCRATCH.id}>{SCRATCH.title}</option>
        <option value={SHARED_CODE.id} hidden>
          {SHARED_CODE.title}
        </option>
        {GROUPS.map(({ title, examples }) => (
          <optgroup key={title} label={title}>
            {examples.map((example) => (
              <option key={example.id} value={example.id}>
                {example.title}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <section>{renderLink(SCRATCH)}</section>
      {GROUPS.map(({ title, examples, isCollapsed }) => {
        const links = examples.map(renderLink);
        return (
          <section key={title}>
            {isCollapsed ? (
              <details>
                <summary>{title}</summary>
                {links}
              </details>
            ) : (
              <>
                <h2>{title}</h2>
                {links}
              </>
            )}
          </section>
        );
      })}
    </nav>
  );
}
