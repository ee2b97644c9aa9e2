import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { builtFile } from '../../src/core/package.js';
import { scratch } from '../support/command.js';
import { breaksOf } from './breaks.js';
import { surfaceOf } from './surface.js';

/** A type as it was, as it is, and the breaks that must be found. */
type Case = [was: string, is: string, ...breaks: string[]];

const READ: Case[] = [
  ['{ (): void; a: 1 }', '{ a: 1 }', 'is no longer a function'],
  ['{ a: 1 }', '{ a: 1; b: 2 }'],
  ['{ a: 1; b: 2 }', '{ a: 1 }', 'b is gone'],
  ['{ v: 1; a: 1 }', '{ v: 1; a: 1 } | { v: 2 }', 'a now needs narrowing'],
  ['{ v: 1; a: 1 } | { v: 2 }', '{ v: 1; a: 1 } | { v: 2 } | { v: 3 }'],
  ['{ v: 1; a: 1 } | { v: 2 }', '{ v: 1 } | { v: 2; a: 1 }', '{v: 1} a is gone'],
  ['{ ok: true; a: 1 } | { ok: false }', '{ ok: true; a?: 1 } | { ok: false }', '{ok: true} a may now be undefined'],
  ['{ a: 1; b: 1 } | { c: 1 }', '{ a: 1; b: string } | { c: 1 }', '{a, b} b may now be string'],
  ['{ a: number }', '{ a?: number }', 'a may now be undefined'],
  ['{ a: { b: 1 } }', '{ a: { b: 1 } | null }', 'a may now be null'],
  ['{ a: number | null }', '{ a: number }'],
  ['{ a: number }', '{ a: number | "max" }', 'a may now be "max"'],
  ['{ a: "x" | "y" }', '{ a: "x" | "y" | "z" }'],
  ['{ a: "x" | "y" }', '{ a: "x" }', 'a is no longer "y"'],
  ['{ a: "x" | "y" }', '{ a: string }', 'a may now be string'],
  ['{ a: Float64Array }', '{ a: Float32Array }', 'a may now be Float32Array'],
  ['{ a: number }', '{ readonly a: number }', 'a is now read-only'],
  ['number[]', 'readonly number[]', '<0> is now read-only'],
  ['Record<string, number>', 'Record<string, number | null>', '[key] may now be null'],
  ['{ a: Date; b: Date }', '{ a: Date; b: string }', 'b may now be string'],
  ['() => number', '() => Promise<number>', '-> may now be Promise'],
  ['(a: 1) => void', '(a: 1, b?: 2) => number'],
  ['(a: 1) => void', '(a: 1, b: 2) => void', 'needs more arguments'],
];

const MADE: Case[] = [
  ['{ a: 1 }', '{ a?: number | null; b?: 2 }'],
  ['{ a: 1 }', '{ a: 1; b: 2 }', 'b is now needed'],
  ['{ a?: 1 }', '{ a: 1 }', 'a is now needed'],
  ['{ a?: 1; b?: 1 }', '{ a?: 1 }', 'b is no longer taken'],
  ['{ a: string }', '{ a: "x" }', 'a no longer takes string'],
  ['{ t: "x" } | { t: "y" }', '{ t: "x" } | { t: "y"; b: 1 }', 'b is now needed'],
  ['readonly string[]', 'string[]', 'must now be writable'],
  ['{ on(a: { b: 1 }): void }', '{ on(a: { b: 1; c: 1 }, d: 1): void }'],
  ['{ on(a: { b: 1 }): void }', '{ on(a: { b?: 1 }): void }', 'on (0) b may now be undefined'],
];

const route = (name: string, schema: string, answer: string) =>
  `'${name}': ({ body }: Call) => (${schema ? `check(body), parsed(${schema}, body), ` : ''}${answer}),`;

function checkout(side: 0 | 1, exports: string, named: string, routes: string[]) {
  const root = scratch();
  mkdirSync(join(root, 'src/lab'), { recursive: true });
  symlinkSync(builtFile('../node_modules'), join(root, 'node_modules'), 'junction');
  const library = [
    ...READ.map((each, index) => `export type Read${index} = ${each[side]};`),
    ...MADE.map((each, index) => `export type Made${index}Options = ${each[side]};`),
    `class Thing {} ${exports}`,
  ];
  writeFileSync(join(root, 'src/index.ts'), library.join('\n'));
  writeFileSync(
    join(root, 'src/lab/routes.ts'),
    `import { z } from 'zod';
    type Call = { body: unknown };
    declare function parsed(schema: z.ZodType, given: unknown): unknown;
    const check = (given: unknown) => parsed(z.object({ ${named}: z.string() }), given);
    export const routes = { ${routes.join('')} };`,
  );
  return surfaceOf(root);
}

const breaks = breaksOf(
  checkout(0, 'export { Thing };', 'id', [
    route('GET /moved', '', '1'),
    route('POST /changed', 'z.object({ a: z.number().default(1) })', '{ b: 1, c: 1 }'),
  ]),
  checkout(1, 'export type { Thing };', 'night', [
    route('POST /moved', '', '1'),
    route('POST /changed', 'z.object({ a: z.number() })', 'Promise.resolve({ b: 1 })'),
  ]),
);
const breaksUnder = (name: string) =>
  breaks.filter((text) => text.startsWith(`${name} `)).map((text) => text.slice(name.length + 1));

it.each(READ.map((each, index) => ({ each, index })))('what is read: $each', ({ each: [, , ...found], index }) => {
  expect(breaksUnder(`type Read${index}`)).toEqual(found);
});

it.each(MADE.map((each, index) => ({ each, index })))('what is made: $each', ({ each: [, , ...found], index }) => {
  expect(breaksUnder(`type Made${index}Options`)).toEqual(found);
});

it('a class that is exported only as a type is gone', () => {
  expect(breaksUnder('Thing')).toEqual(['is gone']);
});

it('a route keeps its method, what it accepts and what it answers', () => {
  expect(breaksUnder('lab')).toEqual([
    'GET /moved answer is gone',
    'GET /moved request is gone',
    'POST /changed answer c is gone',
    'POST /changed request a is now needed',
    'POST /changed request id is no longer taken',
    'POST /changed request night is now needed',
  ]);
});
