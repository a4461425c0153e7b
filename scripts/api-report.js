// The public declarations of each entry, with all the types that they refer to. Run by itself, it rewrites `api/`.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { entries } from './sources.js';

const printer = ts.createPrinter({ removeComments: true });

/** The statement at the top of a built file of the package that holds `node`, if there is one. */
function ownStatementOf(node) {
  const { fileName } = node.getSourceFile();
  if (fileName.includes('node_modules/') || ts.isSourceFile(node)) return undefined;
  return ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent));
}

function reportOf(program, { name, declarations }) {
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(declarations)),
  );
  const statements = new Set();

  function add(symbol) {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const statement of (target.declarations ?? []).map(ownStatementOf)) {
      if (statement) statements.add(statement);
    }
  }
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) add(symbol);
    ts.forEachChild(node, visit);
  }
  exported.forEach(add);
  // The set grows during the loop.
  for (const statement of statements) visit(statement);

  const texts = [...statements].map((statement) =>
    printer
      .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
      .replace(/^(export )?(declare )?/, ''),
  );
  const names = exported.map((symbol) => symbol.name).sort();
  return `// ${name}. Run \`npm run api\` to rewrite this report.\n\nexport { ${names.join(', ')} };\n\n${texts.sort().join('\n\n')}\n`;
}

/** Each entry's report, by the path of its file. */
export function apiReports() {
  const options = { module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(
    entries.map((entry) => entry.declarations),
    options,
  );
  return Object.fromEntries(
    entries.map((entry) => [`api/${entry.name.replaceAll('/', '-')}.txt`, reportOf(program, entry)]),
  );
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  rmSync('api', { recursive: true, force: true });
  mkdirSync('api');
  for (const [path, report] of Object.entries(apiReports())) writeFileSync(path, report);
}
