/** Stimulus against a fair control: in each condition, at each target and with each cue, on every channel, in time and frequency. */
import { isTested } from '../../analysis/stimulation/balance.js';
import { EFFECT_MEASURES } from '../../analysis/stimulation/effects.js';
import { RESPONSE } from '../../analysis/stimulation/responses.js';
import { TIME_FREQUENCY } from '../../analysis/stimulation/time-frequency.js';
import { type Neighbours, neighboursInGrid } from '../../stats/neighbours.js';
import type { Rows } from '../../stats/null-maps.js';
import { distinct } from '../known.js';
import { PHASE_BINS } from '../nights/responses.js';
import { sampleFrom } from './contrasts.js';
import type { Design } from './design.js';
import { channelNeighbours, familyOf } from './maps.js';
import { type RepeatedModel, correctModels, repeatedModel } from './models.js';
import { type Compared, Comparer, type ControlUsed, differenceIn } from './responses/comparison.js';
import { againstControl, setContrast } from './responses/contrast.js';
import { type StimulusSet, stimulusSets } from './responses/parts.js';
import { RESPONSES } from './responses/quantities.js';
import type { Reading, Readings } from './responses/readings.js';
import { type SiteMap, overMaps, siteMap } from './site-maps.js';
import { type Difference, corrected } from './test.js';
import { type Quantity, groupFactor } from './values.js';

export interface ResponseEffect {
  readonly quantity: Quantity;
  /** A row for each of the design's people, a column for each set of triggers. `sham` is the control, whatever its kind. */
  readonly stim: Rows;
  readonly sham: Rows;
  /** Stimulus less control, in each group. */
  readonly maps: readonly SiteMap<Difference>[];
}

/** One set of stimuli in one group. */
export interface SetInGroup {
  readonly set: StimulusSet;
  readonly group: string;
  readonly control: ControlUsed;
  /** People's means around the trigger, as rows. */
  readonly courses: Readonly<Record<'evoked' | 'sigma', { readonly stim: Rows; readonly control: Rows }>>;
  /** For each of `RESPONSES`, stimulus less control in each bin of the phase before the stimulus. None is corrected. */
  readonly byPhase: readonly (readonly Difference[])[];
}

export interface SetTest extends SetInGroup {
  readonly quantity: Quantity;
  readonly test: Difference;
}

export interface EffectsBySet {
  readonly sets: readonly StimulusSet[];
  readonly effects: readonly ResponseEffect[];
  /** Whether stimulus less control depends on the set or the group. */
  readonly models: readonly RepeatedModel[];
  /** Those that have such stimuli. */
  readonly inGroups?: readonly SetInGroup[];
}

/** The test of each response, in each set of stimuli in each group. */
export function setTests({ sets, effects, inGroups = [] }: EffectsBySet): SetTest[] {
  return effects.flatMap(({ quantity, maps }) =>
    inGroups.flatMap((one) => {
      const test = maps.find(({ groups }) => groups[0] === one.group)?.tests[sets.indexOf(one.set)];
      return test ? { ...one, quantity, test } : [];
    }),
  );
}

/** Stimulus less control at every channel, or at every time and frequency, in each group. */
export interface ResponseMap {
  readonly quantity: Quantity;
  readonly set: StimulusSet;
  readonly maps: readonly SiteMap<Difference>[];
}

/** Stimulus less control in the first set, less the same in the second. */
export interface SetContrast extends Difference {
  readonly quantity: Quantity;
  readonly sets: readonly [StimulusSet, StimulusSet];
  /** Null where the study's groups are the trial's arms. */
  readonly group: string | null;
  readonly controls: readonly ControlUsed[];
}

/** Its own sets are the conditions and their target phases. */
export interface StimulationEffects extends EffectsBySet {
  /** Of each set: in degrees, or `all`. */
  readonly phases: readonly string[];
  /** Null without several cues. */
  readonly byCue: EffectsBySet | null;
  readonly contrasts?: readonly SetContrast[];
  readonly onChannels: readonly ResponseMap[];
  readonly inTimeAndFrequency: readonly ResponseMap[];
}

const POWER: Quantity = { name: 'power_db', label: 'Power after a trigger', unit: 'dB', place: null };

/** The people among whom comparisons are made: each group, or everyone where the groups are the trial's arms. */
export function populations(design: Design, readings: Readings): { group: string | null; comparer: Comparer }[] {
  const everyone = [...design.people.keys()];
  return (groupFactor(design) === 'condition' ? [null] : design.plan.groups).map((group) => ({
    group,
    comparer: new Comparer(
      design,
      readings,
      everyone.filter((person) => group === null || design.people[person].group === group),
    ),
  }));
}

interface Cell {
  readonly set: StimulusSet;
  readonly group: string;
  readonly people: readonly number[];
  readonly compared: Compared;
}

function cellsOf(design: Design, readings: Readings, sets: readonly StimulusSet[]): Cell[] {
  return populations(design, readings).flatMap(({ group, comparer }) =>
    sets
      .filter((set) => comparer.stimuli(set).flat().length > 0)
      .map((set) => ({
        set,
        group: group ?? set.condition ?? '',
        people: comparer.people,
        compared: comparer.withControl(set),
      })),
  );
}

function described({ set, group, compared }: Cell, readings: Readings): SetInGroup {
  const { sample } = compared.pairing;
  const course = (signal: 'evoked' | 'sigma'): SetInGroup['courses']['evoked'] => {
    const { fromSeconds, toSeconds, rateHz } = RESPONSE[signal];
    const { stim, control } = compared.read(readings.of(signal), Math.round((toSeconds - fromSeconds) * rateHz) + 1);
    const having = (rows: Rows): Rows => rows.filter((row) => row.some(Number.isFinite));
    return { stim: having(stim), control: having(control) };
  };
  const byPhase = RESPONSES.map(({ name }) => {
    const { tested } = compared.read(readings.byPhase(name), PHASE_BINS);
    return Array.from({ length: PHASE_BINS }, (_, bin) =>
      differenceIn(
        { ...sample, model: null },
        sample.people.map((person) => tested[person][bin]),
      ),
    );
  });
  return { set, group, control: compared.used, courses: { evoked: course('evoked'), sigma: course('sigma') }, byPhase };
}

/** The sets that are set against each other: every target of every condition, and marks without a target. */
export function singleSets(sets: readonly StimulusSet[]): StimulusSet[] {
  const isPool = ({ phase, cue, condition }: StimulusSet): boolean =>
    phase === 'all' &&
    cue === undefined &&
    sets.some((other) => other.condition === condition && other.phase !== 'all');
  return sets.filter((set) => !isPool(set));
}

function levelOf({ condition, phase, cue }: StimulusSet, among: readonly StimulusSet[]): string {
  const hasSeveral = distinct(among.map((set) => set.condition)).length > 1;
  return `${hasSeveral ? `${condition} ` : ''}${cue ?? phase}`;
}

function effectsBySet(
  design: Design,
  readings: Readings,
  sets: readonly StimulusSet[],
  cells: readonly Cell[],
  factor: string,
): EffectsBySet {
  const groups = design.plan.groups.filter((group) => cells.some((cell) => cell.group === group));
  const responses = RESPONSES.map((quantity) => {
    const reading = readings.of(quantity.name);
    const sides = cells.map(({ compared }) => compared.read(reading, 1));
    const rowsOf = (side: 'stim' | 'control'): number[][] =>
      design.people.map((_, person) =>
        sets.map(
          (set) =>
            sides[cells.findIndex((cell) => cell.set === set && cell.people.includes(person))]?.[side][person][0] ??
            NaN,
        ),
      );
    return {
      quantity,
      stim: rowsOf('stim'),
      sham: rowsOf('control'),
      tests: cells.map(({ compared }) => againstControl(compared, reading).test),
    };
  });
  const tests = corrected(
    responses.flatMap((response) => response.tests),
    'bonferroni',
    `responses and ${factor}s`,
  );
  const untested = differenceIn(sampleFrom([[]]), []);
  const testAt = (response: number, group: string, set: StimulusSet): Difference => {
    const cell = cells.findIndex((one) => one.group === group && one.set === set);
    return cell < 0 ? untested : tests[response * cells.length + cell];
  };
  const levels = singleSets(sets);
  const canModel = levels.length > 1 && cells.every(({ compared }) => isTested(compared.used));
  const models = (canModel ? responses : []).map(({ quantity, stim, sham }) =>
    repeatedModel(
      design,
      { quantity, factor, levels: levels.map((set) => levelOf(set, sets)) },
      stim.map((row, person) => levels.map((set) => row[sets.indexOf(set)] - sham[person][sets.indexOf(set)])),
    ),
  );
  return {
    sets,
    effects: responses.map(({ quantity, stim, sham }, response) => ({
      ...{ quantity, stim, sham },
      maps: groups.map((group) => ({
        groups: [group],
        tests: sets.map((set) => testAt(response, group, set)),
        clusters: [],
      })),
    })),
    models: correctModels(models, 'bonferroni', 'responses'),
    inGroups: cells.map((cell) => described(cell, readings)),
  };
}

/** With more sets there would be too many pairs to read, and the model of all of them remains. */
const MOST_SETS_PAIRED = 8;

function contrastsOf(design: Design, readings: Readings, all: readonly StimulusSet[]): SetContrast[] {
  const singles = singleSets(all);
  const pairs = singles.flatMap((first, at) => singles.slice(at + 1).map((second) => [first, second] as const));
  const contrasts = populations(design, readings).flatMap(({ group, comparer }) =>
    (singles.length <= MOST_SETS_PAIRED ? pairs : [])
      .filter((sets) => sets.every((set) => comparer.stimuli(set).flat().length > 0))
      .flatMap((sets) => {
        const contrast = setContrast(design, comparer, sets);
        return RESPONSES.map((quantity) => {
          const { test, controls } = contrast(readings.of(quantity.name));
          return { ...test, quantity, sets, group, controls };
        });
      }),
  );
  return corrected(contrasts, 'bonferroni', 'responses and pairs');
}

interface Sites {
  readonly members: string;
  readonly neighbours: Neighbours;
  readonly reading: Reading;
}

/** A comparison that is not fair has no values, and so no map. */
function responseMaps(design: Design, cells: readonly Cell[], quantity: Quantity, sites: Sites): ResponseMap[] {
  const { members, neighbours, reading } = sites;
  return distinct(cells.map(({ set }) => set)).flatMap((set) => {
    const family = familyOf(design, members, neighbours, quantity.name, set.phase, set.cue ?? '');
    const maps = cells
      .filter((cell) => cell.set === set)
      .map(({ group, compared }) => ({ group, compared, rows: compared.read(reading, neighbours.length).tested }))
      .filter(({ rows }) => rows.some((row) => row.some(Number.isFinite)))
      .map(({ group, compared, rows }) => ({
        groups: [group],
        ...siteMap(rows, compared.pairing.sample, { ...family, unequalVariances: true }, differenceIn),
      }));
    return maps.length > 0 ? { quantity, set, maps: overMaps(maps, 'groups') } : [];
  });
}

/** Null for a study in which no stimulus went out. */
export function stimulationEffects(design: Design, readings: Readings): StimulationEffects | null {
  const { byPhase, byCue } = stimulusSets(design);
  if (byPhase.length === 0) return null;
  const [ofPhases, ofCues] = [byPhase, byCue].map((sets) => cellsOf(design, readings, sets));
  const cells = [...ofPhases, ...ofCues];
  const neighbours = channelNeighbours(design);
  // An arousal belongs to no channel.
  const mapped = design.channels.length > 1 ? RESPONSES.filter(({ name }) => name !== EFFECT_MEASURES.arousal) : [];
  return {
    ...effectsBySet(design, readings, byPhase, ofPhases, 'phase'),
    phases: byPhase.map(({ phase }) => phase),
    byCue: byCue.length > 0 ? effectsBySet(design, readings, byCue, ofCues, 'cue') : null,
    contrasts: contrastsOf(design, readings, byPhase),
    onChannels: mapped.flatMap((quantity) =>
      responseMaps(design, cells, quantity, {
        members: 'channels',
        neighbours,
        reading: readings.onChannels(quantity.name),
      }),
    ),
    inTimeAndFrequency: responseMaps(design, cells, POWER, {
      members: 'times and frequencies',
      neighbours: neighboursInGrid(TIME_FREQUENCY.timesSeconds.length, TIME_FREQUENCY.frequenciesHz.length),
      reading: readings.of('power'),
    }),
  };
}
