/** A plan file. What it leaves out follows from the study's design. */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { InputError } from '../core/errors.js';
import { parseJson, validate } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { NAMED_TARGETS } from '../protocol/targets.js';
import { conditionsIn, demographicColumns, findOutcome } from './columns.js';
import { CONTROL, type Endpoint, MEASURE_NAMES, RESPONSE_NAMES, describeEndpoint, endpointSchema } from './endpoint.js';
import { distinct } from './known.js';
import { STUDY_LIMITS } from './limits.js';
import type { StudyNight } from './study/study.js';

const name = z.union([z.string().min(1), z.number()]).transform(String);
const names = z.array(name).min(1);
const alpha = z.number().min(0.0001).max(0.2);

const SCHEMA = z
  .strictObject({
    formatVersion: z.literal(1),
    endpoint: endpointSchema.nullable(),
    groups: names,
    nights: z.union([z.literal('average'), names.max(STUDY_LIMITS.nightsCompared)]),
    conditions: z.array(name).min(2).max(STUDY_LIMITS.conditions).nullable(),
    exclude: z.array(name),
    controls: z.record(z.string(), name).nullable(),
    match: z.literal([1, 2]).nullable(),
    matchBy: z.enum(['age-and-sex', 'age']),
    adjust: z.array(name),
    primary: names,
    region: names,
    test: z.enum(['by-normality', 'student', 'welch', 'rank-sum']),
    maps: z.enum(['cluster', 'max-statistic', 'fdr', 'bonferroni']),
    alpha,
    clusterAlpha: alpha,
    permutations: z.int().min(100).max(1_000_000),
    seed: z
      .int()
      .min(0)
      .max(2 ** 32 - 1),
    secondFactor: name.nullable(),
    derivations: z.array(name).max(STUDY_LIMITS.derivations),
    correlate: z.array(name),
    correlateWith: z.array(name),
    covariates: z.array(name),
    outcome: z.union([name, z.strictObject({ training: names, test: names })]).nullable(),
    outcomes: z.array(name),
    plsComponents: z.int().min(1).max(10),
  })
  .partial();

export type PlanFile = Readonly<z.infer<typeof SCHEMA>>;
export type StudyPlan = Required<Omit<PlanFile, 'endpoint'>> & Pick<PlanFile, 'endpoint'>;

const REMEDY = 'docs/statistics.md lists the fields of a plan, and docs/studies.md the measures.';

/** Gives each name the study's own spelling, and gathers those that it does not have. */
class Names {
  readonly problems: string[] = [];

  of(field: string, known: readonly string[]): (name: string) => string {
    return (wanted) => {
      const found =
        known.find((each) => each === wanted) ??
        known.find((each) => each.toLowerCase() === wanted.trim().toLowerCase());
      if (found === undefined)
        this.problems.push(`${field} names "${wanted}", which is not one of: ${known.join(', ') || '(none)'}`);
      return found ?? wanted;
    };
  }
}

function respellEndpoint(
  { measure, contrast }: Endpoint,
  nights: readonly StudyNight[],
  outcomes: readonly string[],
  names: Names,
): Endpoint {
  const own = names.of('endpoint', [...outcomes, ...RESPONSE_NAMES, ...MEASURE_NAMES])(measure);
  const levels = distinct([...conditionsIn(nights), ...nights.flatMap(({ group, night }) => [group, night])]);
  const ofResponses = RESPONSE_NAMES.includes(own) ? [...Object.keys(NAMED_TARGETS), 'stimulus', CONTROL] : [];
  const level = (name: string): string =>
    ofResponses.length > 0 && !Number.isNaN(Number(name))
      ? name
      : names.of('contrast', [...levels, ...ofResponses])(name);
  return { measure: own, ...(contrast && { contrast: [level(contrast[0]), level(contrast[1])] }) };
}

function respell(plan: PlanFile, nights: readonly StudyNight[], channels: readonly string[], names: Names): PlanFile {
  const valuesOf = (key: 'subject' | 'group' | 'night'): string[] => distinct(nights.map((night) => night[key]));
  const columns = Object.keys(nights[0].covariates);
  const numeric = columns.filter((column) => nights.every(({ covariates }) => typeof covariates[column] !== 'string'));
  const all = (field: string, wanted: readonly string[], known: readonly string[]): string[] =>
    distinct(wanted.map(names.of(field, known)));
  const { outcome, secondFactor, controls, endpoint } = plan;
  const task = typeof (outcome ?? findOutcome(nights) ?? '') === 'string' ? [] : ['improvement'];
  const group = names.of('controls', valuesOf('group'));
  const lists = {
    groups: valuesOf('group'),
    nights: valuesOf('night'),
    conditions: conditionsIn(nights),
    exclude: valuesOf('subject'),
    primary: MEASURE_NAMES,
    correlate: MEASURE_NAMES,
    correlateWith: MEASURE_NAMES,
    // A crossover's model has the order whether or not the table has such a column.
    adjust: distinct([...columns, ...MEASURE_NAMES, ...(conditionsIn(nights).length > 1 ? ['order'] : [])]),
    outcomes: numeric,
    region: channels,
    derivations: channels,
    covariates: columns,
  };
  const respelt = Object.entries(lists).flatMap(([field, known]) => {
    const wanted = plan[field as keyof typeof lists];
    return Array.isArray(wanted) ? [[field, all(field, wanted, known)] as const] : [];
  });
  return {
    ...plan,
    ...Object.fromEntries(respelt),
    ...(endpoint && { endpoint: respellEndpoint(endpoint, nights, [...numeric, ...task], names) }),
    ...(controls && {
      controls: Object.fromEntries(Object.entries(controls).map(([cases, own]) => [group(cases), group(own)])),
    }),
    ...(secondFactor && { secondFactor: names.of('secondFactor', columns)(secondFactor) }),
    ...(outcome && {
      outcome:
        typeof outcome === 'string'
          ? names.of('outcome', numeric)(outcome)
          : { training: all('outcome', outcome.training, numeric), test: all('outcome', outcome.test, numeric) },
    }),
  };
}

function clashes({ match, matchBy, controls }: PlanFile, nights: readonly StudyNight[]): string[] {
  const { age, sex } = demographicColumns(nights);
  return [
    match && age === null && 'match needs the column age, in numbers',
    match && matchBy !== 'age' && sex === null && 'match needs the column sex, or "matchBy": "age"',
    controls && Object.keys(controls).length === 0 && 'controls names no group',
    controls && Object.values(controls).some((own) => own in controls) && 'controls has a group on both sides',
  ].flatMap((problem) => problem || []);
}

/** Gives a plan the study's own spelling. @param source What to blame for a name that the study does not have. */
export function checkPlan(
  given: PlanFile,
  source: string,
  nights: readonly StudyNight[],
  channels: readonly string[],
): PlanFile {
  const names = new Names();
  const plan = respell(given, nights, channels, names);
  const problems = [...names.problems, ...clashes(plan, nights)];
  if (problems.length > 0) throw new InputError(source, problems.join('; '), REMEDY);
  return plan;
}

/** One name under `primary` can only mean the endpoint, as it does after `--primary`. */
export function parsePlan(json: unknown, source: string): PlanFile {
  const { primary, ...rest } = json instanceof Object ? (json as { primary?: unknown }) : {};
  const namesEndpoint = typeof primary === 'string' && !('endpoint' in rest);
  return validate(SCHEMA, namesEndpoint ? { ...rest, endpoint: primary } : json, source, REMEDY);
}

export const readPlanFile = (path: string): PlanFile => parsePlan(parseJson(readText(path), path), path);

/** Reads a plan and checks its names against the study. */
export function readPlan(path: string, nights: readonly StudyNight[], channels: readonly string[]): PlanFile {
  return checkPlan(readPlanFile(path), path, nights, channels);
}

/** @param source What named the endpoint, apart from the plan. */
export function withEndpoint(
  plan: PlanFile | undefined,
  endpoint: Endpoint | undefined,
  source: string,
): PlanFile | undefined {
  if (plan?.endpoint && endpoint && !isDeepStrictEqual(plan.endpoint, endpoint))
    throw new InputError(source, `the plan names another: ${describeEndpoint(plan.endpoint)}`, 'Name it in one place.');
  return endpoint ? { ...plan, endpoint } : plan;
}
