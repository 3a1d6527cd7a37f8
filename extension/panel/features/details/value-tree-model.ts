import { type Inspection, PAGE_SIZE, type ValuePath } from '../../../../runtime/protocol/index.js';
import { formatCount } from '../../ui/format/quantities.js';

export interface ValueTreeRow {
  id: string;
  /** The depth, starting at 1 for the root value. */
  level: number;
  path: ValuePath;
  name: string;
  /** Undefined for a range of members, such as `[100 … 199]`. */
  preview: string | undefined;
  /** Undefined if the row has no children. */
  expanded: boolean | undefined;
  /** The reason why the row is read-only. */
  locked?: string;
}

type LoadPage = (path: ValuePath, from: number) => Promise<Inspection>;

export const ROOT_ID = '[]';

const getPageId = (path: ValuePath, from: number): string => `${JSON.stringify(path)}@${from}`;

/** The expanded part of a value in the page. As in the Console, long member lists are split into ranges. */
export class ValueTreeModel {
  readonly #load: LoadPage;
  readonly #open = new Set([ROOT_ID]);
  #pages = new Map<string, Inspection>();
  #loading: Promise<void> = Promise.resolve();

  constructor(load: LoadPage) {
    this.#load = load;
  }

  /** Returns the loaded rows of the expanded nodes, root first. */
  getRows(preview: string): ValueTreeRow[] {
    return this.#walk(preview, this.#pages).getRows;
  }

  /** Expands or collapses a row. Resolves once the newly visible rows are loaded. */
  setOpen(id: string, open: boolean): Promise<void> {
    if (open) this.#open.add(id);
    else this.#open.delete(id);
    // Previously loaded members may have changed while the row was collapsed.
    return open ? this.refresh() : Promise.resolve();
  }

  /**
   * Reloads every expanded row. The old rows remain until all requests complete, or if the value was removed.
   */
  refresh(): Promise<void> {
    const loading = this.#loading.then(() => this.#loadOpen());
    this.#loading = loading.catch(() => undefined);
    return loading;
  }

  async #loadOpen(): Promise<void> {
    const pages = new Map([[getPageId([], 0), await this.#load([], 0)]]);
    for (let { missing } = this.#walk('', pages); missing.length > 0; { missing } = this.#walk('', pages)) {
      const loads = missing.map(async ([path, from]) => {
        // A member can be deleted between two requests.
        const page = await this.#load(path, from).catch(() => ({ preview: '', size: 0, members: [] }));
        pages.set(getPageId(path, from), page);
      });
      await Promise.all(loads);
    }
    this.#pages = pages;
  }

  #walk(
    preview: string,
    pages: Map<string, Inspection>,
  ): { getRows: ValueTreeRow[]; missing: [ValuePath, number][] } {
    const rows: ValueTreeRow[] = [];
    const missing: [ValuePath, number][] = [];

    const addRow = (row: Omit<ValueTreeRow, 'expanded'>, from: number, to: number): void => {
      const expanded = to > from ? this.#open.has(row.id) : undefined;
      rows.push({ ...row, expanded });
      if (!expanded) return;
      const { path } = row;
      const level = row.level + 1;
      let span = 1;
      while (span * PAGE_SIZE < to - from) span *= PAGE_SIZE;
      if (span > 1) {
        for (let start = from; start < to; start += span) {
          const end = Math.min(start + span, to);
          const name = `[${formatCount(start)} … ${formatCount(end - 1)}]`;
          addRow(
            { id: `${getPageId(path, start)}+${span}`, level, path, name, preview: undefined },
            start,
            end,
          );
        }
        return;
      }
      const page = pages.get(getPageId(path, from));
      if (page === undefined) missing.push([path, from]);
      for (const { step, size, ...member } of page?.members ?? []) {
        const inner = [...path, step];
        addRow({ ...member, id: JSON.stringify(inner), level, path: inner }, 0, size);
      }
    };

    addRow({ id: ROOT_ID, level: 1, path: [], name: '', preview }, 0, pages.get(getPageId([], 0))?.size ?? 0);
    return { getRows: rows, missing };
  }
}
