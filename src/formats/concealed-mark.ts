/** How an export of a concealed night is known again, so that it stays concealed. */
import type { Annotation, Recording } from '../core/recording.js';

export const CONCEALED_MARK: Annotation = { onsetSeconds: 0, durationSeconds: 0, text: 'sigmaloop: concealed night' };

export const isConcealedMark = ({ text }: Annotation): boolean => text === CONCEALED_MARK.text;

/** Exports of release 0.2 have no mark, but name the program in their header and call each trigger just that. */
export function isConcealedExport({ annotations, identity }: Recording): boolean {
  if (annotations.some(isConcealedMark)) return true;
  return identity.recording.includes('sigmaloop_') && annotations.some(({ text }) => text === 'trigger');
}
