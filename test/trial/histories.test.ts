/** Random histories of a trial, played on real archives and on a plain model of what study.tsv must then say. */
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readAbout } from '../../src/archive/reader.js';
import { InputError } from '../../src/core/errors.js';
import { Random } from '../../src/dsp/random.js';
import { addSubjects } from '../../src/trial/allocate.js';
import { auditOf } from '../../src/trial/audit.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { resumed, rowsOf, score, trial } from './support.js';

/** Each takes half a second, so all 500 are played only where every test must run, as in .ci/run. */
const HISTORIES = process.env.SIGMALOOP_TEST_ALL ? 500 : 50;
const STEPS = 16;
const BEDS = ['main', 'main', 'other'];
/** Each archive is synced a dozen times, which a disk in memory does at once. */
const QUICK_DISK = existsSync('/dev/shm') ? '/dev/shm' : tmpdir();

interface Person {
  id: string;
  withdrawn: null | 'keep' | 'drop';
  epilepsy: boolean;
  missed: Set<number>;
  /** Entered for a visit before its night. */
  early: Map<number, number>;
}

interface Night {
  serial: number;
  person: Person;
  visit: number;
  /** Whose condition it ran. */
  ranAs: [Person, number];
  bed: string;
  state: 'cut' | 'over';
  /** When it was last started or resumed. */
  ranAt: number;
  aside: boolean;
  excluded: boolean;
  epilepsy: boolean;
  recall?: number;
  scorer?: string;
}

async function play(seed: number, folder: string, counts: Map<string, number>) {
  const random = new Random(seed);
  const any = <Item>(items: readonly Item[]) => items[random.integer(items.length)];
  const rarely = () => random.integer(5) === 0;
  const newPerson = (id: string): Person => ({
    id,
    withdrawn: null,
    epilepsy: false,
    missed: new Set(),
    early: new Map(),
  });
  const people = [newPerson('P1'), newPerson('P2')];
  const nights: Night[] = [];
  const { lab, keep, sleep, open } = trial({}, join(folder, 'lab'));
  mkdirSync(join(lab, 'beds'));
  for (const file of ['setup.json', 'beds/other.json'])
    writeFileSync(join(lab, file), '{ "amplifier": { "source": "sim" } }');
  let clock = 0;

  const at = (person: Person, visit: number) =>
    nights.find((night) => night.person === person && night.visit === visit && !night.aside);
  const name = ({ person, visit }: Pick<Night, 'person' | 'visit'>) => ({ subject: person.id, visit });
  const folderOf = ({ person, visit }: Night) => join(lab, 'nights', person.id, `visit-${visit}`);
  const anyPlace = () => ({ person: any(people), visit: 1 + random.integer(2) });
  const anyNight = (fits: (night: Night) => boolean = () => true): Night | undefined =>
    any(nights.filter((night) => !night.aside && fits(night)));

  /** The product must take what the model allows, and refuse the rest. */
  async function attempt(what: string, isAllowed: boolean, act: () => unknown) {
    const refusal = await Promise.resolve()
      .then(act)
      .then(
        () => null,
        (error: Error) => (error instanceof InputError ? error.message : Promise.reject(error)),
      );
    expect(refusal === null, `history ${seed}, step ${clock}: ${what}: ${refusal}`).toBe(isAllowed);
    const tally = `${what} ${isAllowed ? 'done' : 'refused'}`;
    counts.set(tally, (counts.get(tally) ?? 0) + 1);
    return isAllowed;
  }

  async function run() {
    const person = any(people);
    const visit = rarely() ? 1 + random.integer(2) : at(person, 1) || person.missed.has(1) ? 2 : 1;
    const [bed, cutOff, saysYes, serial] = [any(BEDS), random.integer(5) < 2, random.integer(10) === 0, clock];
    const clearance = saysYes ? 'the physician' : undefined;
    const hasEpilepsy = person.epilepsy || nights.some((night) => night.person === person && night.epilepsy);
    const isAllowed =
      !at(person, visit) &&
      !person.withdrawn &&
      !person.missed.has(visit) &&
      (visit === 1 || person.missed.has(1) || at(person, 1)?.state === 'over') &&
      (!hasEpilepsy || saysYes);
    // An answer is given only where it does not stay behind on a night that was refused.
    const safety = saysYes && isAllowed ? ({ epilepsy: 'yes', clearance } as const) : undefined;
    if (!(await attempt('run', isAllowed, () => sleep(person.id, visit, { bed, cutOff, serial, safety })))) return;
    person.epilepsy ||= saysYes;
    const own = {
      serial,
      bed,
      ranAt: clock,
      aside: false,
      excluded: false,
      epilepsy: saysYes,
      recall: person.early.get(visit),
    };
    nights.push({ ...own, person, visit, ranAs: [person, visit], state: cutOff ? 'cut' : 'over' });
    person.early.delete(visit);
  }

  async function resume() {
    const night = anyNight(({ state }) => state === 'cut');
    if (!night) return run();
    const cutOff = rarely();
    const wasUsed = nights.some(
      (other) => other.ranAt > night.ranAt && (other.bed === night.bed || other.person === night.person),
    );
    if (
      !(await attempt('resume', !wasUsed && !night.person.withdrawn, () =>
        resumed(folderOf(night), cutOff, night.serial),
      ))
    )
      return;
    Object.assign(night, { ranAt: clock, state: cutOff ? 'cut' : 'over' });
  }

  async function close() {
    const night = anyNight(({ state }) => state === 'cut');
    if (night && (await attempt('close', true, () => keep({ type: 'close', night: name(night) }))))
      night.state = 'over';
  }

  async function repeat() {
    const night = anyNight();
    if (
      night &&
      (await attempt('repeat', night.state === 'over', () => keep({ type: 'set-aside', night: name(night) })))
    )
      night.aside = true;
  }

  async function reassign() {
    const [night, to] = [anyNight(), anyPlace()];
    if (!night) return;
    const other = at(to.person, to.visit);
    const early = to.person.early.get(to.visit);
    const isAllowed =
      night.state === 'over' &&
      other !== night &&
      (other
        ? other.state === 'over'
        : !to.person.missed.has(to.visit) && (early === undefined || night.recall === undefined));
    if (
      !(await attempt('reassign', isAllowed, () => keep({ type: 'move', night: name(night), ...name(to), swap: true })))
    )
      return;
    if (other) Object.assign(other, { person: night.person, visit: night.visit });
    Object.assign(night, to, { recall: night.recall ?? early });
    to.person.early.delete(to.visit);
  }

  async function enter() {
    const { person, visit } = (rarely() ? undefined : anyNight()) ?? anyPlace();
    await attempt('enter', true, () =>
      keep({ type: 'outcomes', night: name({ person, visit }), values: { recall: clock } }),
    );
    const night = at(person, visit);
    if (night) night.recall = clock;
    else person.early.set(visit, clock);
  }

  async function scoreIt() {
    const night = anyNight(({ state }) => state === 'over');
    if (!night) return;
    const scorer = `scorer${clock}`;
    score(folderOf(night), scorer);
    if (night.scorer)
      await attempt('choose', true, () => keep({ type: 'scoring', night: name(night), scorers: [scorer] }));
    night.scorer = scorer;
  }

  async function exclude() {
    const night = anyNight();
    const type = night?.excluded ? 'restore' : 'exclude';
    if (night && (await attempt(type, night.state === 'over', () => keep({ type, night: name(night) }))))
      night.excluded = !night.excluded;
  }

  async function miss() {
    const place = anyPlace();
    const isAllowed = !at(place.person, place.visit) && !place.person.missed.has(place.visit);
    if (await attempt('miss', isAllowed, () => keep({ type: 'miss', night: name(place) })))
      place.person.missed.add(place.visit);
  }

  async function withdraw() {
    const person = any(people);
    const [subject, keepNights] = [person.id, random.integer(2) === 0];
    await attempt('withdraw', true, () =>
      keep(person.withdrawn ? { type: 'readmit', subject } : { type: 'withdraw', subject, keepNights }),
    );
    person.withdrawn = person.withdrawn ? null : keepNights ? 'keep' : 'drop';
  }

  /** IDs come from a small stock, so that one which was given up is soon given again. */
  async function enrolOrRename() {
    const [id, person] = [`P${1 + random.integer(5)}`, rarely() ? null : any(people)];
    const isFree = people.every((other) => other.id !== id);
    if (person && random.integer(2) === 0) {
      if (await attempt('rename', isFree, () => keep({ type: 'rename', subject: person.id, to: id }))) person.id = id;
    } else if (await attempt('enrol', isFree, () => addSubjects(lab, [id]))) people.push(newPerson(id));
  }

  async function unblind() {
    const { out, rows, history } = await open(join(folder, `opened-${clock}`));
    const schedule = rowsOf(out, 'schedule.tsv');
    const expected = people.flatMap((person) =>
      nights
        .filter((night) => night.person === person && !night.aside)
        .map((night, index) => ({ night, order: index + 1 }))
        .filter(({ night }) => !night.excluded && person.withdrawn !== 'drop')
        .map(({ night: { serial, ranAs, recall, scorer }, order }) => {
          const { condition } = schedule.find(
            ({ subject, night }) => subject === ranAs[0].id && night === String(ranAs[1]),
          )!;
          return [person.id, order, serial, condition, condition, String(recall ?? 'n/a'), scorer ?? 'n/a'];
        }),
    );
    const found = rows.map(({ subject, night, condition, recording, hypnogram, recall = 'n/a' }) => {
      const { source, protocol } = readAbout(join(out, recording));
      const scorer = hypnogram.startsWith(`${recording}.scoring/`) ? /(\w+)\.json$/.exec(hypnogram)![1] : hypnogram;
      return [
        subject,
        Number(night),
        source.serial,
        condition,
        protocol.shamShare === 1 ? 'sham' : 'stim',
        recall,
        scorer,
      ];
    });
    expect(found, `history ${seed}, step ${clock}`).toEqual(expected);
    expect(history.nights).toHaveLength(2 * people.length + nights.filter(({ aside }) => aside).length);
    counts.set('rows', (counts.get('rows') ?? 0) + rows.length);
  }

  const moves = [
    run,
    run,
    run,
    run,
    run,
    resume,
    resume,
    close,
    close,
    repeat,
    repeat,
    reassign,
    reassign,
    enter,
    enter,
    scoreIt,
    scoreIt,
    exclude,
    miss,
    withdraw,
    enrolOrRename,
  ];
  for (; clock < STEPS; clock++) await (random.integer(40) === 0 ? unblind : any(moves))();
  await unblind();
  expect(auditOf(readTrial(lab)), `history ${seed}`).toEqual([]);
}

it(
  `study.tsv agrees with a plain model after each of ${HISTORIES} random histories`,
  { timeout: 1_800_000 },
  async () => {
    const counts = new Map<string, number>();
    for (let seed = 1; seed <= HISTORIES; seed++) {
      const folder = mkdtempSync(join(QUICK_DISK, 'sigmaloop-'));
      await play(seed, folder, counts).finally(() => rmSync(folder, { recursive: true }));
    }
    // The histories must reach each act, and each refusal that the model knows.
    const both = ['run', 'resume', 'repeat', 'reassign', 'exclude', 'miss', 'rename', 'enrol'];
    const tallies = [
      ...both.flatMap((act) => [`${act} done`, `${act} refused`]),
      'close done',
      'choose done',
      'withdraw done',
    ];
    expect(tallies.filter((tally) => (counts.get(tally) ?? 0) < HISTORIES / 50)).toEqual([]);
    expect(counts.get('rows')).toBeGreaterThan(HISTORIES);
  },
);
