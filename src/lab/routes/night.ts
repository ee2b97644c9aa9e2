/** The routes of the start page, and of a night's checklist. */
import { z } from 'zod';
import { MAX_OUTAGE_HOURS } from '../../archive/outage.js';
import { InputError } from '../../core/errors.js';
import { type Routes, taking } from '../../server/routes.js';
import { admitResume } from '../../trial/admission.js';
import { type Allocation, openPartOf } from '../../trial/allocate.js';
import { auditOf } from '../../trial/audit.js';
import { STEPS, levelDbSchema } from '../../trial/ledger/entries.js';
import { ofNight, readTrial, record } from '../../trial/ledger/ledger.js';
import { FIRST_BED, type Night, type Trial } from '../../trial/ledger/state.js';
import { MARKS, commandOfMark } from '../../trial/marks.js';
import { archiveOf, idOf, listNights, newNight, titleOf } from '../../trial/nights.js';
import { findPerson } from '../../trial/places.js';
import { type ListedNight, listedNight } from '../../trial/progress.js';
import { checkSubjectId, personCalled } from '../../trial/subjects.js';
import { chooseBed, listBeds } from '../beds.js';
import type { Bedside, Bedsides } from '../bedside.js';
import { type Electrode, gradeReading, readElectrodes } from '../electrodes.js';
import { startingFlags } from '../launch.js';
import { bedOf, obstacleTo } from '../obstacles.js';
import { presentAmplifier } from '../ports.js';
import { type ProtocolChoice, readLabProtocol, usableProtocols } from '../protocols.js';
import { readSetup, requireSetup, setupSchema } from '../setup.js';
import { type Asked, enter, named, namedNight, signed } from './asked.js';
import { nightView } from './night-view.js';

export interface LabView {
  /** The first bed's; null until a set-up is saved. */
  readonly source: string | null;
  readonly beds: readonly string[];
  readonly allocation: Allocation | null;
  readonly protocols: readonly ProtocolChoice[];
  readonly nights: readonly ListedNight[];
  /** Where the ledger and the disk disagree. */
  readonly audit: readonly string[];
}

const protocol = z.string().optional();
const plan = z.discriminatedUnion('kind', [
  signed.extend({ kind: z.literal('open'), subject: z.string().trim(), protocol }),
  signed.extend({ kind: z.literal('rehearsal'), subject: z.undefined().optional(), protocol }),
  signed.extend({ kind: z.literal('adaptation'), subject: z.string().trim(), protocol: z.undefined().optional() }),
]);
const statedOutage = z
  .number()
  .min(0)
  .max(3600 * MAX_OUTAGE_HOURS);
const resuming = named.extend({ outageSeconds: z.union([statedOutage, z.enum(['clock', 'unknown'])]).optional() });
const level = named.extend({ levelDb: levelDbSchema });

function sleeperOf(trial: Trial, { kind, subject }: z.infer<typeof plan>): string | null {
  if (subject === undefined) return null;
  if (kind === 'adaptation') return findPerson(trial, subject).subject;
  checkSubjectId(subject);
  return personCalled(trial.people, subject)?.subject ?? subject;
}

function planNight(lab: string, given: z.infer<typeof plan>): { id: string } {
  const { kind, protocol } = given;
  if (protocol !== undefined) readLabProtocol(lab, protocol);
  let id = '';
  record(lab, given, (trial) => {
    const night = newNight(trial, kind, { subject: sleeperOf(trial, given), protocol });
    id = idOf(night);
    return ofNight(trial, night);
  });
  return { id };
}

async function measureElectrodes(lab: string, { kind }: Night, { bed, setup: saved }: Bedside): Promise<Electrode[]> {
  const rehearsed = kind === 'rehearsal' && saved?.amplifier.source !== 'sim';
  const setup = rehearsed ? setupSchema.parse({ amplifier: { source: 'sim' } }) : requireSetup(lab, bed);
  return gradeReading(await readElectrodes(await presentAmplifier(setup), true), setup.loop);
}

export function nightRoutes(lab: string, bedsides: Bedsides) {
  const planned = (given: { id: string }): Asked => namedNight(lab, given, 'planned');
  const bedsideOf = (night: Night): Bedside => {
    const bed = bedOf(lab, night);
    if (bed !== null) return bedsides.at(bed);
    throw new InputError(titleOf(night), 'it has no bed yet', 'Choose the bed first.');
  };
  const refuseWhileStarting = (night: Night): void => {
    if (bedsides.isStarting(night)) throw new InputError('This night', 'it is starting', 'End it once it runs.');
  };
  return {
    'GET /api/lab': (): LabView => {
      const trial = readTrial(lab);
      const beds = listBeds(lab);
      return {
        source: readSetup(lab, beds.at(0) ?? FIRST_BED)?.amplifier.source ?? null,
        beds,
        allocation: openPartOf(trial),
        protocols: usableProtocols(lab),
        nights: listNights(trial).map((night) => listedNight(trial, night)),
        audit: auditOf(trial),
      };
    },

    'GET /api/night': taking(named, (given, call) => nightView(namedNight(lab, given), bedsides, call)),

    'POST /api/night/plan': taking(plan, (given) => planNight(lab, given)),

    'POST /api/night/cancel': taking(named, async (given) => {
      const { night } = planned(given);
      refuseWhileStarting(night);
      enter(lab, given, { type: 'cancelled' });
      const bed = bedOf(lab, night);
      if (bed !== null) await bedsides.at(bed).endSoundCheck();
    }),

    'POST /api/night/bed': taking(named.extend({ bed: z.string() }), (given) => {
      refuseWhileStarting(planned(given).night);
      enter(lab, given, { type: 'bed', bed: chooseBed(lab, given.bed) });
    }),

    'POST /api/night/safety': taking(named.extend(STEPS.safety), ({ epilepsy, clearance, ...given }) =>
      enter(lab, given, { type: 'safety', epilepsy, clearance, mends: true }),
    ),

    'POST /api/night/electrodes': taking(named, (given) => {
      const { night } = planned(given);
      const bedside = bedsideOf(night);
      return bedside.use('checking the electrodes', async () => {
        const electrodes = await measureElectrodes(lab, night, bedside);
        const wanting = electrodes.filter(({ grade }) => grade === 'poor' || grade === 'bad');
        const notGood = wanting.map(({ label, finding }) => `${label} (${finding.toLowerCase()})`);
        enter(lab, given, { type: 'electrodes', notGood });
        return electrodes;
      });
    }),

    'POST /api/night/play': taking(level, (given) => {
      const { trial, night } = planned(given);
      const bedside = bedsideOf(night);
      return bedside.use('playing a sound', async () =>
        (await bedside.soundCheckFor(trial, night)).play(given.levelDb),
      );
    }),

    'POST /api/night/level': taking(level, async (given) => {
      const { trial, night } = planned(given);
      const check = await bedsideOf(night).soundCheckFor(trial, night);
      const output = night.subject === null ? null : check.sound;
      enter(lab, given, { type: 'sound', ...check.requireHeard(given.levelDb), output });
      await check.close();
    }),

    'POST /api/night/chime': taking(named, async (given): Promise<{ card: string | null }> => {
      const { trial, night } = namedNight(lab, given, 'planned', 'running');
      const link = await bedsides.linkTo(night);
      if (link) return link.command({ type: 'chime' }).then(() => ({ card: null }));
      const bedside = bedsideOf(night);
      return { card: await bedside.use('sounding the alarm', () => bedside.tryAlarm(trial, night)) };
    }),

    'POST /api/night/alarm': taking(named.extend(STEPS.alarm), ({ silent, ...given }) =>
      enter(lab, given, { type: 'alarm', silent }),
    ),

    'POST /api/night/start': taking(named, (given) => {
      const { trial, night } = planned(given);
      const obstacle = obstacleTo(trial, night);
      if (obstacle) throw new InputError(titleOf(night), 'it cannot start yet', obstacle);
      const bedside = bedsideOf(night);
      return bedside.launch('starting a night', night, [
        ...startingFlags(lab, night),
        `--bed=${bedside.bed}`,
        `--by=${given.by}`,
      ]);
    }),

    'POST /api/night/mark': taking(named.extend({ text: z.enum(MARKS) }), async ({ text, ...given }) => {
      const link = await bedsides.linkTo(namedNight(lab, given, 'running').night);
      if (!link) throw new InputError('Not marked', 'the night does not answer', 'Try again in a moment.');
      enter(lab, given, { type: 'mark', text, timeSeconds: await link.command(commandOfMark(text)) });
    }),

    'POST /api/night/resume': taking(resuming, ({ outageSeconds, ...given }) => {
      const { trial, night } = namedNight(lab, given, 'cut-off');
      admitResume(trial, night, null, given);
      const outage = outageSeconds === undefined ? [] : [`--outage=${outageSeconds}`];
      const flags = [`--resume=${archiveOf(lab, night)}`, ...outage, `--by=${given.by}`];
      return bedsides.at(night.bed ?? FIRST_BED).launch('resuming a night', night, flags);
    }),

    'POST /api/night/leave': taking(named, (given) => enter(lab, given, { type: 'left' })),
  } satisfies Routes;
}
