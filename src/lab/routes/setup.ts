/** The routes of the pages Set-up and Protocols. */
import { rmSync } from 'node:fs';
import { z } from 'zod';
import { BOXES } from '../../../device/stimulators/boxes.js';
import { messageOf } from '../../core/errors.js';
import { parseProtocol } from '../../protocol/read.js';
import { protocolSchema } from '../../protocol/schema.js';
import { type Routes, taking } from '../../server/routes.js';
import { writeStored } from '../../trial/folder.js';
import { readTrial } from '../../trial/ledger/ledger.js';
import { stimulusChange } from '../../trial/stimulus.js';
import { bedToSetUp, chooseBed, clashOfBeds, listBeds } from '../beds.js';
import type { Bedsides } from '../bedside.js';
import { checkSetup, listSounds } from '../check-setup.js';
import { type Electrode, gradeReading, readElectrodes } from '../electrodes.js';
import { findDevices } from '../found-devices.js';
import { stimulusIn } from '../obstacles.js';
import { measureOutput, sendCodes, tryOutputs } from '../output-checks.js';
import { presentAmplifier, presentOutputs, withIdentities } from '../ports.js';
import { type ListedProtocol, listModels, listProtocols, saveProtocol } from '../protocols.js';
import { type Setup, readSetup, setupFile, setupSchema } from '../setup.js';

export interface SetupView {
  readonly bed: string;
  /** Those that have a saved set-up. */
  readonly beds: readonly string[];
  readonly setup: Setup | null;
  /** Says which of its devices is not plugged in. */
  readonly missing: string | null;
  /** What would keep a visit from starting with it: another bed's equipment, or a change of the trial's stimulus. */
  readonly warnings: readonly string[];
  readonly boxes: readonly string[];
  readonly sounds: readonly string[];
}

export interface ProtocolsView {
  readonly protocols: readonly ListedProtocol[];
  readonly models: readonly string[];
  /** The JSON Schema from which the form is made. */
  readonly schema: object;
  readonly defaults: Readonly<Record<string, unknown>>;
}

export interface Connection {
  readonly rateHz: number;
  readonly electrodes: readonly Electrode[];
}

/** With no name it is the lab's first. */
const ofBed = z.object({ bed: z.string().trim().optional() });
const withSetup = ofBed.extend({ setup: setupSchema });
const delayTrials = withSetup.extend({ output: z.int().min(0), channel: z.string(), count: z.int().min(3).max(100) });
const protocolDraft = z.object({ file: z.string().optional(), fields: z.looseObject({}) });

/** With the names that its ports have now. */
async function asItIsNow(setup: Setup | null): Promise<Pick<SetupView, 'setup' | 'missing'>> {
  try {
    const present = setup && {
      ...setup,
      amplifier: await presentAmplifier(setup),
      outputs: await presentOutputs(setup),
    };
    return { setup: present, missing: null };
  } catch (error) {
    return { setup, missing: messageOf(error) };
  }
}

function warningsOf(lab: string, bed: string, setup: Setup | null): string[] {
  const stimulus = setup && stimulusIn(lab, setup);
  const change = stimulus && typeof stimulus === 'object' ? stimulusChange(readTrial(lab), bed, stimulus) : null;
  const warnings = [
    clashOfBeds(lab),
    change && `${change} No visit starts until it is put back, or the keeper amends it.`,
  ];
  return warnings.filter((text) => text !== null);
}

export function setupRoutes(lab: string, bedsides: Bedsides) {
  const savedFor = ({ bed }: z.infer<typeof ofBed>): Setup | null => readSetup(lab, bedToSetUp(lab, bed));
  /** Tries a set-up that need not be saved. */
  const trying = <Result>(
    doing: string,
    given: z.infer<typeof withSetup>,
    work: (setup: Setup) => Promise<Result>,
  ): Promise<Result> => {
    const bed = bedToSetUp(lab, given.bed);
    const setup = checkSetup(lab, bed, given.setup);
    return bedsides.at(bed).use(doing, () => work(setup), setup);
  };
  return {
    'GET /api/setup': taking(ofBed, async (given): Promise<SetupView> => {
      const bed = bedToSetUp(lab, given.bed);
      const setup = readSetup(lab, bed);
      const known = { beds: listBeds(lab), boxes: [...BOXES.keys()], sounds: listSounds(lab) };
      return { bed, ...(await asItIsNow(setup)), warnings: warningsOf(lab, bed, setup), ...known };
    }),

    'POST /api/setup': taking(withSetup, async (given) => {
      const bed = bedToSetUp(lab, given.bed);
      writeStored(setupFile(lab, bed), await withIdentities(checkSetup(lab, bed, given.setup), readSetup(lab, bed)));
    }),

    'POST /api/setup/remove': taking(z.object({ bed: z.string() }), (given) => {
      const bed = chooseBed(lab, given.bed);
      return bedsides
        .at(bed)
        .use('removing a bed', () => Promise.resolve(rmSync(setupFile(lab, bed), { force: true })));
    }),

    'GET /api/devices': taking(ofBed, (given) => findDevices(savedFor(given), false)),

    'POST /api/devices/streams': taking(ofBed, (given) => findDevices(savedFor(given), true)),

    'POST /api/setup/connect': taking(withSetup, (given) =>
      trying('trying the amplifier', given, async ({ amplifier, loop }): Promise<Connection> => {
        const reading = await readElectrodes(amplifier, false);
        return { rateHz: reading.stream.rateHz, electrodes: gradeReading(reading, loop) };
      }),
    ),

    'POST /api/setup/outputs': taking(withSetup, (given) =>
      trying('trying the outputs', given, (setup) => tryOutputs(lab, setup)),
    ),

    'POST /api/setup/codes': taking(withSetup.extend({ output: z.int().min(0) }), (given) =>
      trying('sending the codes', given, (setup) => sendCodes(setup, given.output)),
    ),

    'POST /api/setup/delay': taking(delayTrials, (given) =>
      trying('measuring a delay', given, (setup) => measureOutput(lab, setup, given)),
    ),

    'GET /api/protocols': (): ProtocolsView => ({
      protocols: listProtocols(lab),
      models: listModels(lab),
      schema: z.toJSONSchema(protocolSchema, { io: 'input' }),
      defaults: parseProtocol({}),
    }),

    'POST /api/protocols': taking(protocolDraft, ({ fields, file }) => ({ file: saveProtocol(lab, fields, file) })),
  } satisfies Routes;
}
