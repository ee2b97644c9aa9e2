/** Whether a night can be resumed, and with what. */
import { existsSync } from 'node:fs';
import type { About } from '../../archive/about.js';
import { Claim } from '../../archive/claim.js';
import { continuedAt, explainMove } from '../../archive/continued.js';
import { judgeOutage } from '../../archive/outage.js';
import { type Archive, readAbout, readArchive } from '../../archive/reader.js';
import { type Revealed, revealAbout, revealEvents } from '../../archive/sealed.js';
import type { ArchivedEvent } from '../../archive/tables.js';
import { InputError } from '../../core/errors.js';
import { optionName } from '../../core/option-name.js';
import { COMMIT, VERSION } from '../../core/package.js';
import type { StreamInfo } from '../../core/stream.js';
import { listed } from '../../core/wording.js';
import type { NightOptions } from '../options.js';
import { describeOutputs } from '../parts.js';
import { type OutageLength, START_ANEW, outageLength } from './outage-length.js';

/** A night that was cut off and that this process now holds. Nothing in it is concealed. */
export interface CutOffNight extends Revealed {
  readonly claim: Claim;
  readonly archive: Archive;
  readonly events: readonly ArchivedEvent[];
  readonly outage: OutageLength;
}

function checkResumable(path: string): void {
  if (!existsSync(path))
    throw new InputError(path, 'there is no such folder', 'Name the folder of the night that was cut off.');
  const { end, mode, formatVersion } = readAbout(path);
  if (mode === 'replay')
    throw new InputError(path, 'this is a replay, which cannot be resumed', 'Replay its input anew.');
  const whole = continuedAt(path);
  if (whole !== null) {
    const [problem, remedy] = explainMove(path, whole);
    throw new InputError(path, `${problem}, so it cannot be resumed`, remedy);
  }
  if (end && !end.interrupted)
    throw new InputError(path, 'this night was ended properly, so there is nothing to resume', 'Start a new night.');
  if (formatVersion === 1) {
    const problem =
      'this night is in archive format 1, which does not say how its amplifier and outputs were opened, so it cannot be resumed';
    throw new InputError(path, problem, START_ANEW);
  }
}

/** Claims the folder of a night that was cut off, and reads it. Nothing in it is changed yet. */
export async function takeCutOffNight(
  path: string,
  { outageSeconds, durationSeconds }: Pick<NightOptions, 'outageSeconds' | 'durationSeconds'> = {},
): Promise<CutOffNight> {
  checkResumable(path);
  const claim = new Claim(path, 'That night is still running, so there is nothing to resume. Open its dashboard.');
  try {
    await claim.makeSureAlone();
    // Its last holder may have ended it since the first look.
    checkResumable(path);
    const archive = await readArchive(claim.folder);
    const { about } = archive;
    const outage = outageLength(
      path,
      judgeOutage(path, about),
      outageSeconds,
      durationSeconds ?? about.durationSeconds,
    );
    return { ...revealAbout(archive), claim, archive, events: revealEvents(archive), outage };
  } catch (error) {
    claim.withdraw();
    throw error;
  }
}

/** How a source differs from the one that a night began with, or null. */
function difference(about: About, live: boolean, { rateHz, channels, source }: StreamInfo): string | null {
  const labels = (of: StreamInfo['channels']): string =>
    listed(
      of.map(({ label }) => label),
      256,
    );
  const ranges = (of: StreamInfo['channels']): string =>
    JSON.stringify(of.map(({ kind, unit, range }) => [kind, unit, range?.min, range?.max]));
  const pairs = [
    ['source', about.source.name, source.name],
    ['mode', about.mode, live ? 'live' : 'simulation'],
    ['rate', `${about.rateHz} Hz`, `${rateHz} Hz`],
    ['set of channels', labels(about.channels), labels(channels)],
    ['polarity', about.source.polarity, source.polarity],
  ];
  const [name, was, is] = pairs.find(([, before, now]) => before !== now) ?? [];
  if (name !== undefined) return `its ${name} was ${was}, and is now ${is}`;
  return ranges(about.channels) === ranges(channels) ? null : 'its channels had another gain or scale';
}

/** What a night that was cut off goes on with. The sample of its resuming is set once its EEG has been mended. */
export function continuedNight(
  { about, model, archive, outage }: CutOffNight,
  live: boolean,
  stream: StreamInfo,
  options: NightOptions,
): Revealed {
  const fixed = (['protocol', 'channels', 'reference', 'fallbacks', 'hypnogram', 'concealed'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (fixed) throw new InputError(`\`${fixed}\``, 'a resumed night keeps its own', 'Leave it out.');
  const { labNight = about.labNight, recordOnly = about.recordOnly } = options;
  if (labNight !== about.labNight || Boolean(recordOnly) !== Boolean(about.recordOnly)) {
    const subject = labNight === about.labNight ? '`recordOnly`' : '`labNight`';
    throw new InputError(subject, 'a resumed night keeps its own', 'Leave it out.');
  }
  const problem = difference(about, live, stream);
  if (problem !== null)
    throw new InputError(options.out, problem, 'Set the amplifier as it was, or start a new night.');
  const { durationSeconds = about.durationSeconds, launch = about.launch, outputs = [] } = options;
  if (options.durationSeconds !== undefined && options.durationSeconds <= archive.states.length) {
    const subject = optionName('durationSeconds', '--duration', options.durationSeconds);
    throw new InputError(
      subject,
      `the night has ${archive.states.length} s already`,
      'Give the length of the whole night.',
    );
  }
  const resume = {
    sample: 0,
    utc: new Date().toISOString(),
    programVersion: VERSION,
    programCommit: COMMIT,
    source: stream.source,
    ...describeOutputs(outputs),
    outage: { basis: outage.basis, clockSeconds: Math.round(outage.clockSeconds), remark: outage.remark ?? undefined },
  };
  return { about: { ...about, durationSeconds, launch, resumes: [...(about.resumes ?? []), resume] }, model };
}
