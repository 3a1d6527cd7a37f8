import type { Node } from 'oxc-parser';
import type { SourceModule } from '../source-module.js';
import { getRole, LOCAL_SPECIFIER, MEMOIZER_NAME } from './catalog.js';
import { appendProperty, getModuleOrigin, getPropertyName, type OriginResolver } from './origin-resolver.js';
import type { SiteFormatter } from './site-formatter.js';
import { formatUntestedArgument } from './versions.js';

type Export = Extract<Node, { type: 'ExportNamedDeclaration' }>;

/** In an import cycle, a re-export is available before its module is evaluated, and a constant is not. */
function importsLocalFiles({ program }: SourceModule): boolean {
  return program.body.some((node) => 'source' in node && LOCAL_SPECIFIER.test(node.source?.value ?? ''));
}

/** Exports the instrumented memoizer if the exported name would not let importing files detect it. */
export function watchReExports(
  node: Export,
  module: SourceModule,
  origins: OriginResolver,
  sites: SiteFormatter,
): void {
  if (node.exportKind === 'type') return;
  for (const specifier of node.specifiers) {
    const { local, exported, exportKind } = specifier;
    const imported = getPropertyName(local, false);
    const role = getRole(
      node.source ? appendProperty(getModuleOrigin(node.source), imported) : origins.resolve(local),
    );
    const name = getPropertyName(exported, false) ?? '';
    if (role?.type !== 'memoizer' || exportKind === 'type') continue;
    if (MEMOIZER_NAME.test(name) || importsLocalFiles(module)) continue;
    const { edits, code, runtime } = module;
    const getText = (part: Node): string => code.slice(part.start, part.end);
    const watched = module.createUniqueName(`__watched${specifier.start}`);
    const original = node.source ? `${watched}_` : getText(local);
    const comma = /^ *,/.exec(code.slice(specifier.end, node.end))?.[0];
    if (getText(specifier).includes('\n') || (!comma && specifier !== node.specifiers.at(-1))) continue;
    edits.remove(specifier.start, specifier.end + (comma?.length ?? 0));
    const untested = formatUntestedArgument(module.file, role.imported);
    const args = [original, JSON.stringify(role.id), sites.formatLocation(specifier), ...untested];
    const statements = [
      node.source ? `import { ${getText(local)} as ${original} } from ${getText(node.source)};` : '',
      `const ${watched} = ${runtime}.watchMemoizer(${args.join(', ')});`,
      `export { ${watched} as ${getText(exported)} };`,
    ];
    // After the last statement, where every exported local is initialized.
    edits.appendLeft((module.program.body.at(-1) as Node).end, `;${statements.join('')}`);
  }
}
