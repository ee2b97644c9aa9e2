import { join, parse } from 'node:path';
import type { Command } from 'commander';
import { MODEL_FILE } from '../archive/files.js';
import { openInput } from '../input/open.js';
import type { Archive } from '../archive/reader.js';
import type { NightOptions } from '../night/options.js';
import type { ProtocolInput } from '../protocol/schema.js';
import {
  type HypnogramFlags,
  type RecordingFlags,
  addHypnogramFlags,
  addRecordingFlags,
  announce,
  namedHypnogram,
  recordingOptions,
} from './input-flags.js';
import { type NightFlags, addNightFlags, newNightFolder, protocolFrom } from './night-flags.js';
import { runNight } from './run-night.js';

type Flags = NightFlags & RecordingFlags & HypnogramFlags;

/** An archive is replayed on the channels that it ran on, but for what the flags change. */
function channelsFor(
  { channel, reference, fallback }: Flags,
  archive: Archive | null,
): Pick<NightOptions, 'channels' | 'reference' | 'fallbacks'> {
  if (!archive) return { channels: channel, reference, fallbacks: fallback };
  const { channels, montage, fallbacks = [] } = archive.about;
  const labels = (indexes: readonly number[]): string[] => indexes.map((index) => channels[index].label);
  // Its fallbacks were chosen for its own montage.
  const sameMontage = channel === undefined && reference === undefined;
  return {
    channels: channel ?? labels(montage.channels),
    reference: reference ?? labels(montage.reference),
    fallbacks: fallback ?? (sameMontage ? fallbacks.flatMap((each) => labels(each.channels)) : undefined),
  };
}

/** Likewise with its protocol. None is given for a concealed night, which then takes its own, and refuses any other. */
function protocolFor(flags: Flags, archive: Archive | null): ProtocolInput | undefined {
  if (!archive || flags.protocol !== undefined || flags.target !== undefined) return protocolFrom(flags);
  if (!archive.concealed)
    return protocolFrom(flags, { ...archive.about.protocol, model: join(archive.path, MODEL_FILE) });
  return flags.seed === undefined ? undefined : protocolFrom(flags);
}

async function replay(path: string, flags: Flags): Promise<void> {
  const input = await openInput(path, recordingOptions(flags));
  const { recording, archive } = input;
  try {
    const protocol = protocolFor(flags, archive);
    announce(recording);
    await runNight(flags, {
      openSource: () => Promise.resolve(input),
      out: flags.out ?? newNightFolder(`replay_${parse(path).name}`),
      protocol,
      ...channelsFor(flags, archive),
      hypnogram: (await namedHypnogram(flags, recording, archive)) ?? archive?.about.hypnogram ?? undefined,
      durationSeconds: flags.duration,
      interactive: !flags.headless,
    });
  } finally {
    recording.close();
  }
}

export function define(command: Command): void {
  command
    .description(
      'Plays a recording or an archive through the live loop. It is armed from the start, and only logs its triggers unless --output is given. An archive keeps its own channel and protocol unless the flags name others.',
    )
    .argument('<input>', 'a recording, or the folder of an archive');
  addNightFlags(command);
  command.optionsGroup('The input:').option('--hypnogram <file>', 'stages that stand in for the live stager');
  addHypnogramFlags(addRecordingFlags(command))
    .addHelpText(
      'after',
      `
Examples:
  sigmaloop replay night.edf --target trough --speed 20
  sigmaloop replay night.edf --hypnogram night.hypno.tsv --protocol cues.json --headless --speed max --out tried`,
    )
    .action(replay);
}
