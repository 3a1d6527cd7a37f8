import type { ComponentChildren, JSX, TargetedDragEvent } from 'preact';
import { useState } from 'preact/hooks';
import { usePanelStore } from '../../model/stores/hooks.js';
import { getFilesStore } from './files-store.js';
import { importFile } from './import-file.js';

/** Wraps the entire panel, and imports a file that is dropped on it. */
export function DropTarget({ children }: { children: ComponentChildren }): JSX.Element {
  const panel = usePanelStore();
  const [isOver, setOver] = useState(false);

  function onDragOver(event: TargetedDragEvent<HTMLDivElement>): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = 'copy';
    setOver(true);
  }

  function onDrop(event: TargetedDragEvent<HTMLDivElement>): void {
    const dropped = event.dataTransfer?.files ?? [];
    setOver(false);
    if (dropped.length === 0) return;
    event.preventDefault();
    if (dropped.length === 1) void importFile(panel, dropped[0]);
    else getFilesStore(panel).setState({ error: `Drop one file at a time; these were ${dropped.length}.` });
  }

  function onDragLeave({ currentTarget, relatedTarget }: TargetedDragEvent<HTMLDivElement>): void {
    if (!currentTarget.contains(relatedTarget as Node | null)) setOver(false);
  }

  const handlers = { onDragEnter: onDragOver, onDragOver, onDragLeave, onDrop };
  return (
    <div class="lru-fill lru-drop-target" {...handlers}>
      {children}
      {isOver && <div class="lru-drop-hint">Drop a trace or a log of keys</div>}
    </div>
  );
}
