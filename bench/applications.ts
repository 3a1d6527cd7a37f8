// The applications whose cold start is measured. Each shows an element with the role `status` once it is up.

import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import type { ShopProject } from '../extension/e2e/harness/shop-project.js';

export const LIBRARIES = [
  '@mui/material@9.6.0',
  '@emotion/react@11.14.0',
  '@emotion/styled@11.14.1',
  'react-intl@12.2.3',
  '@apollo/client@4.3.8',
  'graphql@16.15.0',
  'rxjs@7.8.2',
  'react-admin@5.15.7',
];

/** The shop alone has seven small files. This gives it the dependencies of a product, each in use. */
const BANNER = `
  import { gql, InMemoryCache } from '@apollo/client';
  import { Button, TextField } from '@mui/material';
  import { createRoot } from 'react-dom/client';
  import { FormattedNumber, IntlProvider } from 'react-intl';
  const query = gql\`{ discount }\`;
  const cache = new InMemoryCache();
  cache.writeQuery({ query, data: { discount: 0.1 } });
  createRoot(document.body.appendChild(document.createElement('aside'))).render(
    <IntlProvider locale="en">
      <TextField label="Coupon" />
      <Button><FormattedNumber value={cache.readQuery({ query }).discount} style="percent" /></Button>
    </IntlProvider>,
  );`;

const ADMIN = `
  import { createRoot } from 'react-dom/client';
  import { Resource, testDataProvider } from './ra-core';
  import { AdminContext, AdminUI, DataTable, List } from './ra-ui-materialui';
  const provider = testDataProvider({ getList: async () => ({ data: [{ id: 1, name: 'Assam' }], total: 1 }) });
  const Teas = () => (
    <List><DataTable><DataTable.Col source="name" render={({ name }) => <output>{name}</output>} /></DataTable></List>
  );
  createRoot(document.getElementById('shop')).render(
    <AdminContext dataProvider={provider}>
      <AdminUI disableTelemetry><Resource name="teas" list={Teas} /></AdminUI>
    </AdminContext>,
  );`;

function addBanner(shop: ShopProject): void {
  const main = readFileSync(shop.getPath('src/main.tsx'), 'utf8');
  shop.write({ 'src/banner.tsx': BANNER, 'src/main.tsx': `import './banner.js';\n${main}` });
}

/** react-admin publishes its TypeScript. That becomes the project's own source, where the plugin looks hardest. */
function copyReactAdminSource(shop: ShopProject): void {
  for (const name of ['ra-core', 'ra-ui-materialui']) {
    const directory = shop.getPath(`node_modules/${name}/src`);
    for (const file of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
      if (!/(?<!\.spec|\.stories)\.tsx?$/.test(file)) continue;
      const path = posix.join('src', name, ...file.split(sep));
      const core = posix.relative(posix.dirname(path), 'src/ra-core');
      const code = readFileSync(join(directory, file), 'utf8');
      shop.write({ [path]: code.replaceAll("from 'ra-core'", `from '${core}'`) });
    }
  }
  shop.write({ 'src/main.tsx': ADMIN });
}

/** Each turns the demo's shop into the application of its name. */
export const APPLICATIONS: Record<string, (shop: ShopProject) => void> = {
  'The shop': () => undefined,
  'The shop with MUI, react-intl and Apollo Client': addBanner,
  'react-admin, from its source': copyReactAdminSource,
};
