// Requests a second of servers on lru-cache: under plain Node, and under `run --open` with and without a tab.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Lens } from '../../extension/e2e/harness/lens.js';
import { installApplications } from '../../extension/e2e/harness/real-applications.js';
import { computeMedian, formatInteger, formatRatio, startTable } from '../report.js';
import { createSkewedWorkload } from '../workloads.js';
import { generateLoad } from './load.js';
import { COMMAND_PATH, startNode } from './node-process.js';

const PACKAGES = [
  'fastify@5.12.13',
  'mercurius@16.14.3',
  'graphql@16.15.0',
  'lru-cache@11.6.15',
  'react@19.3.1',
  'react-dom@19.3.1',
];
const CACHE_SIZE = 1000;
/** V8 optimizes a function after a number of calls, so a slower candidate needs more time to reach its steady state. */
const WARM_UP_REQUESTS = 25_000;
const ROUND_MS = 500;
const ROUND_COUNT = 9;

const createServerSource = (routes: string): string => `
  process.env.NODE_ENV = 'production';
  const app = require('fastify')();
  const products = new (require('lru-cache').LRUCache)({ max: ${CACHE_SIZE} });
  function getProduct(id) {
    let product = products.get(id);
    if (!product) products.set(id, (product = { id, name: 'Product ' + id, price: id.length * 3, tags: ['tea', 'loose'] }));
    return product;
  }
  ${routes}
  app.get('/cpu', async () => process.cpuUsage());
  app.listen({ port: 0, host: '127.0.0.1' }).then(() => console.log('port', app.server.address().port));`;

const SERVERS: Record<string, { routes: string; getPath(id: number): string }> = {
  'Fastify, a JSON object': {
    routes: `app.get('/products/:id', async (request) => getProduct(request.params.id));`,
    getPath: (id) => `/products/${id}`,
  },
  'Fastify, a React page of 100 rows': {
    routes: `const { createElement } = require('react');
      const { renderToString } = require('react-dom/server');
      const Row = ({ product, count }) =>
        createElement('tr', null, ...[product.name, count, product.price * count].map((text) => createElement('td', null, text)));
      app.get('/products/:id', async (request, reply) => {
        const product = getProduct(request.params.id);
        reply.type('text/html');
        return renderToString(createElement('tbody', null, Array.from({ length: 100 }, (_, count) => createElement(Row, { key: count, product, count }))));
      });`,
    getPath: (id) => `/products/${id}`,
  },
  'Mercurius, a GraphQL query': {
    routes: `app.register(require('mercurius'), {
      schema: 'type Product { id: ID, name: String, price: Int, tags: [String] } type Query { product(id: ID!): Product }',
      resolvers: { Query: { product: (_, { id }) => getProduct(id) } },
    });`,
    getPath: (id) =>
      `/graphql?${new URLSearchParams({ query: 'query($id: ID!) { product(id: $id) { name price tags } }', variables: `{"id":"${id}"}` })}`,
  },
};

interface Round {
  requestsPerSecond: number;
  /** Of the server's own process. */
  requestsPerCpuSecond: number;
}

async function runRound(port: number, paths: string[], durationMs: number): Promise<Round> {
  const readCpuSeconds = async (): Promise<number> => {
    const { user, system } = await (await fetch(`http://127.0.0.1:${port}/cpu`)).json();
    return (user + system) / 1e6;
  };
  const before = await readCpuSeconds();
  const requestCount = await generateLoad(port, paths, durationMs);
  return {
    requestsPerSecond: (requestCount * 1000) / durationMs,
    requestsPerCpuSecond: requestCount / ((await readCpuSeconds()) - before),
  };
}

/** The servers take turns, as they do afterwards: one that paused for long would have refilled its rate limits. */
async function warmUp(ports: number[], paths: string[]): Promise<void> {
  for (let count = 0; count < WARM_UP_REQUESTS;)
    count += Math.min(...(await Array.fromAsync(ports, (port) => generateLoad(port, paths, ROUND_MS))));
}

export async function measureLiveServers(lens: Lens): Promise<void> {
  const directory = installApplications('servers', PACKAGES);
  const columns = [
    'Server',
    'Plain, requests/s',
    'No tab',
    'Tab open',
    'Tab open, by CPU time of the server',
  ];
  const printRow = startTable('A server under `run --open`, against plain Node', columns);
  const { ids } = createSkewedWorkload(CACHE_SIZE);
  for (const [name, { routes, getPath }] of Object.entries(SERVERS)) {
    writeFileSync(join(directory, 'live-server.cjs'), createServerSource(routes));
    const prefixes = [[], [COMMAND_PATH, 'run', '--open'], [COMMAND_PATH, 'run', '--open']];
    const servers = prefixes.map((prefix) => startNode([...prefix, 'live-server.cjs'], directory));
    try {
      const ports = await Promise.all(
        servers.map(async (server) => Number(await server.readLine(/^port (\d+)/))),
      );
      const page = await lens.openPage({ url: await servers[2].readLine(/(http:\S+)/) });
      await page.getByRole('treeitem', { name: /products/ }).click();
      const paths = Array.from(ids.slice(0, 50_000), getPath);
      await warmUp(ports, paths);
      // The candidates take turns, so that a change in the machine's load affects each alike.
      const rounds: Round[][] = [];
      for (let index = 0; index < ROUND_COUNT; index++)
        rounds.push(await Array.fromAsync(ports, (port) => runRound(port, paths, ROUND_MS)));
      const formatMedianRatio = (candidate: number, field: keyof Round): string =>
        formatRatio(computeMedian(rounds.map((round) => round[candidate][field] / round[0][field])));
      printRow(
        name,
        formatInteger(computeMedian(rounds.map(([plain]) => plain.requestsPerSecond))),
        formatMedianRatio(1, 'requestsPerSecond'),
        formatMedianRatio(2, 'requestsPerSecond'),
        formatMedianRatio(2, 'requestsPerCpuSecond'),
      );
    } finally {
      await lens.reset();
      await Promise.all(servers.map((server) => server.stop()));
    }
  }
}
