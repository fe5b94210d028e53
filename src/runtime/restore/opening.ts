/**
 * *Opens* a source: puts in what lets a test reach its scopes and its private fields, and make objects of its classes without
 * running their constructors. Lines stay where they are.
 */
import type { AnyNode, Class } from 'acorn';
import { isClass, type Place, statementsOf } from '../state/outline.ts';
import type { Insertion } from '../state/shifts.ts';
import { EVALUATOR, HOOKS, META } from './hooks.ts';

const BLANK = `${HOOKS}.blank`;
const DETACHED = '__nullius_';

export class Opening {
  private readonly edits: [pos: number, text: string][] = [];
  /** Where a `const` is to become a `let`, so that its variable can be restored. */
  private readonly constants: number[] = [];

  constructor(private readonly text: string) {}

  /** `number` is what the hooks are to call the place. */
  open(place: Place, number: number): void {
    const { node } = place;
    const hook = `${HOOKS}.open(${number},${EVALUATOR}`;
    if (isClass(node)) return this.openClass(node, place, `${hook},this)`);
    if ('params' in node && node.body.type !== 'BlockStatement') return this.insert(node.body.start, `${hook})?0:`);
    this.insert(startOf(node), place.parent ? `;if(${hook}))return;` : `;${hook});`);
    for (const statement of statementsOf(node)) {
      const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
      if (declaration?.type === 'VariableDeclaration' && declaration.kind === 'const')
        this.constants.push(declaration.start);
    }
  }

  /** An import cannot be assigned, so each of `detached` becomes a variable that starts with its value. */
  openModule({ node }: Place, detached: readonly string[]): void {
    const imports = statementsOf(node).flatMap((statement) =>
      statement.type === 'ImportDeclaration' ? statement.specifiers : [],
    );
    this.insert(startOf(node), `;var ${META}=import.meta;`);
    for (const { local, start, type } of imports.filter((specifier) => detached.includes(specifier.local.name))) {
      this.insert(
        local.start,
        type === 'ImportSpecifier' && start === local.start ? `${local.name} as ${DETACHED}` : DETACHED,
      );
      this.insert(startOf(node), `try{var ${local.name}=${DETACHED}${local.name}}catch{}`);
    }
  }

  result(): { text: string; insertions: Insertion[] } {
    const edits = this.edits.sort(([a], [b]) => a - b);
    const constants = this.constants.sort((a, b) => a - b);
    const loosened = [0, ...constants].map((pos, index) =>
      this.text.slice(index === 0 ? 0 : pos + 'const'.length, constants[index]),
    );
    const plain = loosened.join('let  ');
    const parts = edits.map(([pos, text], index) => plain.slice(edits[index - 1]?.[0] ?? 0, pos) + text);
    return {
      text: parts.join('') + plain.slice(edits.at(-1)?.[0] ?? 0),
      insertions: edits.map(([pos, text]) => [pos, text.length]),
    };
  }

  private openClass({ body, superClass }: Class, place: Place, hook: string): void {
    this.insert(body.start + 1, `static{${hook}}`);
    if (superClass) this.surround(superClass.start, superClass.end, `(${BLANK}?${HOOKS}.parent:`, ')');
    for (const member of body.body) {
      if (member.type === 'StaticBlock' && member.body[0])
        this.surround(member.body[0].start, member.end - 1, `if(!${BLANK}){`, '}');
      // A function takes the name of its field only if it stands there alone.
      else if (member.type === 'PropertyDefinition' && member.value && !('params' in member.value))
        this.insert(member.value.start, `${BLANK}?void 0:`);
    }
    const constructor = place.children.find((child) => child.isConstructor);
    if (constructor) this.insert(startOf(constructor.node), `;if(${BLANK}){${superClass ? 'super();' : ''}return}`);
  }

  private surround(start: number, end: number, open: string, close: string): void {
    this.edits.push([start, open], [end, close]);
  }

  private insert(pos: number, text: string): void {
    this.edits.push([pos, text]);
  }
}

/** Of a body, after its directives. */
function startOf(node: AnyNode): number {
  const first = statementsOf(node).find((statement) => !('directive' in statement && statement.directive));
  return first?.start ?? node.end - (node.type === 'Program' ? 0 : 1);
}
