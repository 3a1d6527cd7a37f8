import type { ExportDefaultDeclaration, Identifier, ImportDeclaration, Literal, Node, Program } from 'acorn';
import { simple } from 'acorn-walk';
import type MagicString from 'magic-string';
import { HOST } from './host-names.js';

const getExportName = (node: Identifier | Literal): string =>
  node.type === 'Identifier' ? node.name : String(node.value);

/** Replaces a span, and keeps its line breaks. */
function replaceSpan(edits: MagicString, start: number, end: number, text: string): void {
  edits.update(start, end, text + edits.original.slice(start, end).replace(/[^\n]/g, ''));
}

function formatImport({ source, specifiers }: ImportDeclaration, line: number | undefined): string {
  const formatCall = (name?: string): string =>
    `${HOST}.importBinding(${source.raw},${JSON.stringify(name)},${line})`;
  const declarations = specifiers.map((specifier) => {
    if (specifier.type === 'ImportNamespaceSpecifier')
      return `const ${specifier.local.name}=${formatCall()};`;
    const name = specifier.type === 'ImportSpecifier' ? getExportName(specifier.imported) : 'default';
    return `const ${specifier.local.name}=${formatCall(name)};`;
  });
  return declarations.join('') || `${formatCall()};`;
}

function rewriteDefaultExport(
  edits: MagicString,
  { start, end, declaration }: ExportDefaultDeclaration,
): void {
  const isNamed = declaration.type.endsWith('Declaration') && 'id' in declaration && declaration.id;
  replaceSpan(edits, start, declaration.start, isNamed ? ';' : `;${HOST}.defaultExport=`);
  edits.appendLeft(end, ';');
}

/**
 * Rewrites `import` and `export`, so that a module can run as the body of a function.
 *
 * @returns The statements that bind the imports, which must run first.
 */
export function rewriteModuleSyntax(
  program: Program,
  edits: MagicString,
  findLine: (node: Node) => number | undefined,
): string {
  let imports = '';
  for (const statement of program.body) {
    const { start, end } = statement;
    if (statement.type === 'ImportDeclaration') imports += formatImport(statement, findLine(statement));
    if (statement.type === 'ExportDefaultDeclaration') rewriteDefaultExport(edits, statement);
    else if (statement.type === 'ExportNamedDeclaration')
      replaceSpan(edits, start, statement.declaration?.start ?? end, ';');
    else if (/^(Import|ExportAll)Declaration$/.test(statement.type)) replaceSpan(edits, start, end, ';');
  }
  simple(program, {
    ImportExpression: ({ start }) => edits.update(start, start + 'import'.length, `${HOST}.importAsync`),
    MetaProperty({ meta, start, end }): void {
      if (meta.name === 'import') replaceSpan(edits, start, end, `${HOST}.importMeta`);
    },
  });
  return imports;
}
