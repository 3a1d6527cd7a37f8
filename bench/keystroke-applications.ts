// The applications whose keystroke is timed. Each has one text field, whose state is at the root.

function createApplication(header: string, setup: string, content: string): string {
  return `
    import { memo, useCallback, useMemo, useState } from 'react';
    import { createRoot } from 'react-dom/client';
    ${header}
    const ITEMS = Array.from({ length: 200 }, (_, id) => ({ id, name: 'Tea ' + id, price: id / 4, stock: id % 7 }));
    function App() {
      const [note, setNote] = useState('');
      ${setup}
      return <><input id="note" value={note} onChange={(event) => setNote(event.target.value)} />${content}</>;
    }
    createRoot(document.querySelector('main')).render(<App />);`;
}

const ROW = `
  const Row = memo(({ item, options, onPick }) => {
    const price = useMemo(() => item.price.toFixed(options.digits), [item, options]);
    const onClick = useCallback(() => onPick(item.id), [item, onPick]);
    return <tr onClick={onClick}><td>{item.name}</td><td>{price}</td><td>{item.stock}</td></tr>;
  });`;
const TABLE = `<table><tbody>{ITEMS.map((item) => <Row key={item.id} item={item} options={options} onPick={onPick} />)}</tbody></table>`;

export const KEYSTROKE_APPLICATIONS: Record<string, string> = {
  '200 rows, stable props': createApplication(
    ROW,
    'const options = useMemo(() => ({ digits: 2 }), []); const onPick = useCallback(() => {}, []);',
    TABLE,
  ),
  '200 rows, unstable props': createApplication(
    ROW,
    'const options = { digits: 2 }; const onPick = () => {};',
    TABLE,
  ),
  'MUI DataGrid, unstable columns': createApplication(
    `import { DataGrid } from '@mui/x-data-grid';`,
    `const columns = ['id', 'name', 'price', 'stock'].map((field) => ({ field }));`,
    '<div style={{ height: 600 }}><DataGrid rows={ITEMS} columns={columns} /></div>',
  ),
};
