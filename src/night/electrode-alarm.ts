import { type OperatorFunction, defer, map } from 'rxjs';
import type { LoopMontage } from '../core/stream.js';
import type { Channel } from '../core/recording.js';
import type { ElectrodeState } from '../live/estimates.js';

/** About as many seconds: a turn in bed should not sound an alarm. */
const OFF_FOR_REPORTS = 10;

/**
 * The message of the electrode alarm, or null. An input that never had a good signal is taken to be unused, and
 * raises no alarm unless the loop needs it.
 *
 * @param contactLost Asked at each report, for each montage. A loose lead may stay within every limit that one electrode
 * is held to, and only the loop, which knows this sleeper's rhythms, then finds it lost.
 */
export function electrodeAlarm(
  channels: readonly Channel[],
  montages: readonly LoopMontage[],
  contactLost: () => readonly boolean[],
): OperatorFunction<readonly ElectrodeState[], string | null> {
  return (states$) =>
    defer(() => {
      const watched = new Set(montages.flatMap((montage) => [...montage.channels, ...montage.reference]));
      const badFor = new Array<number>(channels.length).fill(0);
      return states$.pipe(
        map((states) => {
          const lost = contactLost().flatMap((isLost, index) => (isLost ? montages[index].channels : []));
          states.forEach(({ fault, rmsUv }, index) => {
            if (fault === null && rmsUv !== null && channels[index].kind === 'eeg') watched.add(index);
            // Noise is the sleeper's own doing as often as not.
            const isBad = (fault !== null && fault !== 'noisy') || lost.includes(index);
            badFor[index] = isBad ? badFor[index] + 1 : 0;
          });
          const off = [...watched]
            .filter((index) => badFor[index] >= OFF_FOR_REPORTS)
            .map((index) => channels[index].label);
          if (off.length === 0) return null;
          const more = off.length > 8 ? ` and ${off.length - 8} more` : '';
          return `No usable signal from ${off.slice(0, 8).join(', ')}${more}. Check the electrode, its lead and the reference.`;
        }),
      );
    });
}
