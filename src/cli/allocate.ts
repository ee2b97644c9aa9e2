import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { describeEndpoint } from '../cohort/endpoint.js';
import { allocate, planToSeal, sealedEndpoint } from '../cohort/sealing.js';
import { InputError, fileError } from '../core/errors.js';
import { counted, listed } from '../core/wording.js';
import { readText } from '../formats/text.js';
import { readProtocol } from '../protocol/read.js';
import { MAX_VISITS, type Strata, addSubjects, checkSamePlan, openPartOf } from '../trial/allocate.js';
import { type Condition, stimAndSham } from '../trial/conditions.js';
import { TO_ALLOCATE_ANEW, controlWarning, uncontrolled } from '../trial/controls.js';
import { checkKey } from '../trial/key.js';
import { readTrial } from '../trial/ledger/ledger.js';
import type { Trial } from '../trial/ledger/state.js';
import { allocationOf } from '../trial/places.js';
import { DESIGNS, type Design, MOST_SETS } from '../trial/schedule.js';
import type { OpenedAllocation } from '../trial/sealed-allocation.js';
import { type EndpointFlags, addEndpointFlags, planFrom } from './endpoint-flags.js';
import { print, say, warn } from './terminal.js';
import { integerFrom, list, names, oneOf, repeated } from './values.js';

interface Flags extends EndpointFlags {
  readonly subjects: string[];
  readonly protocol?: string;
  readonly condition?: string[];
  readonly design?: Design;
  readonly visits?: number;
  readonly strata?: Strata;
  readonly key?: string;
  readonly by?: string;
}

function stratum(text: string, earlier: Strata = {}): Strata {
  const [name, ...levels] = text.split('=').map((part) => part.trim());
  if (levels.length === 1 && !Object.hasOwn(earlier, name)) return { ...earlier, [name]: list(levels[0]) };
  throw new InvalidArgumentError('Give each name once, with its levels, as in sex=f,m.');
}

function conditionsOf({ protocol, condition }: Flags): Condition[] | undefined {
  const usual = protocol === undefined ? undefined : stimAndSham(readProtocol(protocol));
  if (condition === undefined) return usual;
  if (usual && condition.every((word) => word.includes('='))) {
    const remedy = 'Add --condition stim or --condition sham, or leave it out.';
    throw new InputError('--protocol', 'no condition uses it', remedy);
  }
  return condition.map((word) => {
    const [name, ...file] = word.split('=');
    if (file.length > 0) return { name: name.trim(), protocol: readProtocol(file.join('=').trim()) };
    const named = usual?.find((known) => known.name === name.trim().toLowerCase());
    if (named) return named;
    const remedy = 'Give it as NAME=FILE. Only stim and sham need no file, and take that of --protocol.';
    throw new InputError(`--condition ${word}`, 'it has no protocol', remedy);
  });
}

function checkKeyPath(path: string, folder: string): void {
  const fromFolder = relative(folder, path);
  if (!isAbsolute(fromFolder) && fromFolder.split(sep)[0] !== '..')
    throw new InputError(path, "the key would lie in the lab's folder", 'Give --key a place that only the keeper has.');
  if (existsSync(path))
    throw new InputError(path, 'this file exists already', 'Give --key a new name: a key is never overwritten.');
}

function writeKey(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'wx', mode: 0o600, flush: true });
  } catch (error) {
    throw fileError(path, error);
  }
}

function tellOfDesign(stored: OpenedAllocation): void {
  const endpoint = sealedEndpoint(stored);
  if (endpoint) print(`The primary endpoint is sealed: ${describeEndpoint(endpoint)}.`);
  else warn('no primary endpoint is sealed, so all of the report will be exploratory. --primary seals one.');
  if (endpoint?.isOutcome)
    say(`No measure or response is called "${endpoint.measure}", so it is an outcome. Enter it for each visit.`);
  const names = uncontrolled(stored.conditions);
  if (names.length > 0) warn(`${controlWarning(stored.design, names)} ${TO_ALLOCATE_ANEW}`);
}

function drawSchedule(folder: string, flags: Flags): void {
  const { subjects, design, visits, strata, key, by } = flags;
  const conditions = conditionsOf(flags);
  if (!conditions || !design || key === undefined) {
    const missing = [!conditions && '--protocol', !design && '--design', key === undefined && '--key'];
    const problem = `a new trial needs ${listed(missing.filter((flag) => flag !== false))}`;
    throw new InputError(folder, problem, 'See the examples in sigmaloop allocate --help.');
  }
  checkKeyPath(key, folder);
  const statistics = planFrom(flags);
  allocate(folder, { design, conditions, subjects, visitCount: visits, strata, statistics, by }, (text) =>
    writeKey(key, text),
  );
  if (conditions.some(({ protocol }) => protocol.seed !== undefined))
    warn('a protocol has a seed, so every night of it has the same order of targets and shams.');
  print(`Allocated ${counted(subjects.length, 'person', 'people')} to ${listed(conditions.map(({ name }) => name))}.`);
  tellOfDesign(allocationOf(readTrial(folder)));
  print(`The key is ${key}. The study's keeper takes it away, and keeps a copy.`);
}

function addPeople(folder: string, flags: Flags, trial: Trial): void {
  const plan = planFrom(flags);
  const statistics = plan && planToSeal(plan, allocationOf(trial).conditions);
  checkSamePlan(trial, {
    strata: flags.strata,
    design: flags.design,
    conditions: conditionsOf(flags),
    visitCount: flags.visits,
    statistics,
  });
  if (flags.key !== undefined && !existsSync(flags.key))
    throw new InputError(
      folder,
      'its trial has a key already, and gets no second one',
      'To add people, leave out --key.',
    );
  if (flags.key !== undefined) checkKey(readText(flags.key), allocationOf(trial), flags.key);
  const added = addSubjects(folder, flags.subjects, flags);
  const kept = flags.subjects.filter((id) => !added.includes(id.normalize().split(':')[0].trim()));
  if (kept.length > 0) say(`Allocated already, and left as they were: ${listed(kept)}.`);
  print(`Added ${listed(added)}. The key stays the same.`);
}

function run(folder: string, flags: Flags): void {
  const trial = readTrial(folder);
  if (trial.allocation) addPeople(folder, flags, trial);
  else drawSchedule(folder, flags);
  const allocation = openPartOf(readTrial(folder));
  if (!allocation) return;
  const { design, subjects, visitCount, balancedEvery, strata } = allocation;
  print(
    `The ${design} trial has ${counted(subjects.length, 'person', 'people')}, with ${counted(visitCount, 'visit')} each.`,
  );
  if (trial.allocation || Object.keys(strata).length > 0)
    say(
      `It is balanced at the end of each block${Object.keys(strata).length > 0 ? ' of a stratum' : ''}, and a block holds ${balancedEvery} to ${MOST_SETS * balancedEvery} people.`,
    );
  else if (subjects.length % balancedEvery !== 0)
    say(`People who are allocated together are fully balanced if they are a multiple of ${balancedEvery}.`);
}

export function define(command: Command): void {
  command
    .description(
      "Draws a balanced, concealed schedule into a lab's folder, and writes the key that unblinds it. Run again on that folder, it adds people.",
    )
    .argument('<folder>', "the lab's folder, which is made if it is new")
    .requiredOption(
      '--subjects <ids>',
      "the people's IDs in order of enrolment, such as P01,P02; with strata, P01:f,P02:m",
      names,
    )
    .option('--protocol <file>', 'the protocol of the conditions stim and sham')
    .option('--condition <name=file>', 'a condition with a protocol of its own, or stim or sham; repeatable', repeated)
    .option('--design <design>', 'crossover: each person has every condition; parallel: one', oneOf(DESIGNS))
    .option('--visits <count>', 'nights for each person in a parallel trial (default: 1)', integerFrom(1, MAX_VISITS))
    .option('--strata <name=levels>', 'balance within each level, such as sex=f,m; repeatable', stratum)
    .option('--key <file>', "where to write the key, outside the lab's folder")
    .option('--by <name>', "who allocates, for the ledger (default: the computer's user)");
  addEndpointFlags(command)
    .option('--plan <file>', 'a plan of the statistics, which is sealed with the schedule as the endpoint is')
    .addHelpText(
      'after',
      `
Examples:
  sigmaloop allocate lab --protocol mine.json --subjects P01,P02,P03,P04 --design crossover --primary recall --key keeper/lab.key
  sigmaloop allocate lab --subjects P05,P06
  sigmaloop allocate lab2 --condition peak=peak.json --condition trough=trough.json --condition sham --protocol peak.json --subjects P01,P02,P03 --design parallel --primary sigma_change_uv --contrast peak,trough --key lab2.key`,
    )
    .action(run);
}
