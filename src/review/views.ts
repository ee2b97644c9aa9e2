/** The two ways to see a night: all of it, and what a scorer may. */
import { describeMontage } from '../archive/montage-label.js';
import { InputError } from '../core/errors.js';
import type { Recording } from '../core/recording.js';
import type { LoopMontage } from '../core/stream.js';
import { isBlindChannel } from '../formats/blind.js';
import type { Input } from '../input/open.js';
import { chooseMontage } from '../montage/choose.js';
import { identifyChannels } from '../montage/labels.js';
import { montageIndexOf, type Signal } from '../wire/messages.js';
import type { NightView, ViewName } from '../wire/review.js';
import { concealedLog, fullLog, scorersLog } from './log.js';

/** The best central channel, against the mastoids if those are recorded apart; failing that, any signal of the body. */
export function centralMontage({ channels, path }: Recording): LoopMontage {
  if (!channels.some(({ kind, unit }) => kind === 'eeg' && unit === 'uV')) {
    return { channels: [Math.max(0, channels.findIndex(isBlindChannel))], reference: [] };
  }
  const [best] = chooseMontage(channels, {}, path).channels;
  const identities = identifyChannels(channels.map(({ label }) => label));
  const isFree = (index: number): boolean => !identities[index].reference?.startsWith('M');
  const mastoids = [...channels.keys()].filter((i) => /^M[12]$/.test(identities[i].electrode ?? '') && isFree(i));
  return { channels: [best], reference: isFree(best) && !mastoids.includes(best) ? mastoids : [] };
}

/** The loop's own montage and its fallbacks, by the recording's indexes: a replay may have taken only some channels. */
function loopMontages({ recording, archive }: Input): LoopMontage[] {
  if (!archive) return [];
  const { channels, montage, fallbacks = [] } = archive.about;
  const find = (indexes: readonly number[]): number[] =>
    indexes.map((index) => recording.channels.findIndex(({ label }) => label === channels[index].label));
  const found = [montage, ...fallbacks].map((each) => ({
    channels: find(each.channels),
    reference: find(each.reference),
  }));
  return found.some((each) => [...each.channels, ...each.reference].includes(-1)) ? [] : found;
}

export class View {
  readonly description: NightView;
  /** The recording's index of each channel that this view has. */
  private readonly indexes: number[];
  private readonly montages: LoopMontage[];

  constructor(
    private readonly input: Input,
    name: ViewName,
  ) {
    const { recording, archive } = input;
    const { channels } = recording;
    const full = name === 'full';
    const loops = full ? loopMontages(input) : [];
    this.indexes = [...channels.keys()].filter((index) => full || isBlindChannel(channels[index]));
    if (this.indexes.length === 0) {
      const problem =
        'it has no channel that a scorer may see: none is named as EEG, EOG, EMG or another signal of the body';
      throw new InputError(recording.path, problem, 'Look at it without scoring, or give the channels their names.');
    }
    this.montages = loops.length > 0 ? loops : [centralMontage(recording)];
    const labels = this.montages.map((montage) => describeMontage(channels, montage));
    const moves = loops.length > 0 ? (archive?.events.filter(({ type }) => type === 'move') ?? []) : [];
    this.description = {
      channels: this.indexes.map((index) => {
        const { label, kind, unit, rateHz, markedBad } = channels[index];
        return { label, kind, unit, rateHz, markedBad };
      }),
      montages: this.montages.map((each, i) => ({ label: labels[i], rateHz: channels[each.channels[0]].rateHz })),
      moves: moves.map(({ onsetSeconds, channel }) => ({
        timeSeconds: onsetSeconds,
        montageIndex: Math.max(0, labels.indexOf(channel ?? '')),
      })),
      sigmaBandHz: (full && archive?.about.protocol.sigmaBandHz) || null,
      hasIsfs: full && !recording.concealed,
      ...(full ? (recording.concealed ? concealedLog : fullLog) : scorersLog)(input),
    };
  }

  get ownMontage(): LoopMontage {
    return this.montages[0];
  }

  /** @param bad Channels of this view that are left out of the average. */
  montageOf(signal: Signal, bad: readonly number[]): LoopMontage {
    const { channels } = this.input.recording;
    const isAveraged = (index: number, i: number): boolean =>
      channels[index].kind === 'eeg' && channels[index].unit === 'uV' && !bad.includes(i);
    if (signal === 'average') return { channels: this.indexes.filter(isAveraged), reference: [] };
    const montage =
      typeof signal === 'number'
        ? signal < this.indexes.length && { channels: [this.indexes[signal]], reference: [] }
        : this.montages[montageIndexOf(signal)];
    if (montage) return montage;
    throw new InputError(`signal ${signal}`, 'this night has none such', 'Load the page again.');
  }
}
