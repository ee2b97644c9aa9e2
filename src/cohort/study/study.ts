/** A study as its table or its BIDS folder describes it. */

/** A number where the whole column is numbers, otherwise text; null where the cell is empty or `n/a`. */
export type Covariate = number | string | null;

export interface StudyNight {
  readonly subject: string;
  /** Spelt one way throughout, whatever the letter case of the table. `all` without such a column. */
  readonly group: string;
  /** Likewise. `1` without such a column. */
  readonly night: string;
  /** An absolute path, to a recording or an archive. */
  readonly recording: string;
  /** An absolute path; null leaves the stages to the recording itself or to the stager. */
  readonly hypnogram: string | null;
  /** An absolute path to this night's electrode positions, or null. */
  readonly electrodes: string | null;
  /** An absolute path to the archive whose triggers are laid over a recording from another amplifier. */
  readonly triggerArchive?: string | null;
  /** An absolute path to a night of this person without stimuli, which serves only for virtual shams. */
  readonly unstimulated?: string;
  /** Every other column, under its name as written. */
  readonly covariates: Readonly<Record<string, Covariate>>;
}

export interface Study {
  /** The table or the folder, as an absolute path. */
  readonly path: string;
  /** In the order of the table, which also orders the groups and the nights. */
  readonly nights: readonly StudyNight[];
  /** Whether the `simulated` column, which is no covariate, says so of any night. */
  readonly simulated: boolean;
  readonly warnings: readonly string[];
}
