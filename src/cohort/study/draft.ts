/** A study as it was written, before it is checked. */

export interface DraftNight {
  /** Where it stands, for messages: `line 4`, or a file's name. */
  readonly place: string;
  readonly subject: string;
  /** Null where the study has no groups, or no names for its nights. */
  readonly group: string | null;
  readonly night: string | null;
  /** Absolute paths; null where none was given. */
  readonly recording: string | null;
  readonly hypnogram: string | null;
  readonly electrodes: string | null;
  readonly triggerArchive: string | null;
  readonly unstimulated?: string | null;
  /** Every other cell, by its column's name. */
  readonly cells: Readonly<Record<string, string>>;
}

export interface Draft {
  readonly nights: readonly DraftNight[];
  /** Reads a cell with the table's decimal mark; NaN if it is no number. */
  readonly numberIn: (cell: string) => number;
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
}

export const SUBJECT_NAMES = ['subject', 'subject_id', 'participant_id', 'participant', 'sub', 'id'];
export const GROUP_NAMES = ['group', 'diagnosis'];

/** Names that differ only in letter case, spacing or Unicode form are one name. */
export function nameKey(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
}
