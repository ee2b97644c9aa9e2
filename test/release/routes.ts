/** Finds the routes of the lab and the viewer in their sources, since the type `Routes` forgets what each one does. */
import { join } from 'node:path';
import ts from 'typescript';

const SITES = { lab: 'src/lab', viewer: 'src/review' };

const filesOf = (checkout: string, folder: string) => ts.sys.readDirectory(join(checkout, folder), ['.ts']);

export const routeFiles = (checkout: string) => Object.values(SITES).flatMap((folder) => filesOf(checkout, folder));

function within<Found extends ts.Node>(node: ts.Node, is: (node: ts.Node) => node is Found): Found[] {
  const found = is(node) ? [node] : [];
  node.forEachChild((child) => void found.push(...within(child, is)));
  return found;
}

/** The input types of the schemas by which a handler, or a function that it hands them to, parses a body or a query. */
function acceptedBy(checker: ts.TypeChecker, handler: ts.Node, names = ['body', 'query']): ts.Type[] {
  const fieldOf = (type: ts.Type, name: string) => checker.getTypeOfSymbol(type.getProperty(name)!);
  return within(handler, ts.isCallExpression).flatMap((call) => {
    const index = call.arguments.findIndex((argument) => names.includes(argument.getText().split('.').at(-1)!));
    if (index < 0) return [];
    if (call.expression.getText() === 'parsed')
      return fieldOf(fieldOf(checker.getTypeAtLocation(call.arguments[0]), '_zod'), 'input');
    const callee = checker.getResolvedSignature(call)!.getDeclaration();
    return acceptedBy(checker, callee, [callee.parameters[index].name.getText()]);
  });
}

/** What a route that was made by `taking` says that it accepts. */
function takenBy(checker: ts.TypeChecker, route: ts.Type): ts.Type[] | undefined {
  const accepts = route.getProperty('accepts');
  const [call] = accepts ? checker.getTypeOfSymbol(accepts).getNonNullableType().getCallSignatures() : [];
  return accepts && [checker.getTypeOfSymbol(call.parameters[0])];
}

/** `answers` is null for a route that sends a page or a frame, and no JSON. */
export function findRoutes(program: ts.Program, checkout: string) {
  const checker = program.getTypeChecker();
  return Object.entries(SITES).flatMap(([site, folder]) =>
    filesOf(checkout, folder)
      .flatMap((file) => within(program.getSourceFile(file)!, ts.isPropertyAssignment))
      .flatMap(({ name, initializer }) => {
        if (!ts.isStringLiteral(name) || !/^(GET|POST) \//.test(name.text)) return [];
        const type = checker.getTypeAtLocation(initializer);
        const [call] = type.getCallSignatures();
        const answers = checker.getAwaitedType(call.getReturnType())!;
        return {
          name: `${site} ${name.text}`,
          accepts: takenBy(checker, type) ?? acceptedBy(checker, initializer),
          answers: answers.getSymbol()?.name === 'Content' ? null : answers,
        };
      }),
  );
}
