import { basename, join } from 'node:path';
import { Subject } from 'rxjs';
import { Failure, fileError, messageOf } from '../core/errors.js';
import { hashFiles } from '../core/hash.js';
import { bootId, presentMoment } from '../core/moment.js';
import type { SampleBlock } from '../core/stream.js';
import type { LiveModel } from '../live/model.js';
import type { About, Anchor } from './about.js';
import type { AppendFile } from './append-file.js';
import type { EegFile } from './eeg-file.js';
import { EventLog } from './event-log.js';
import { EVENTS } from './event-table.js';
import { FixedFiles } from './fixed-files.js';
import { Flusher } from './flusher.js';
import type { Home } from './home.js';
import type { Delivery } from './rows.js';
import { concealState } from './sealed.js';
import { storeFile } from './store-file.js';
import { TableFile, tableText } from './table-file.js';
import type { TableFormat } from './table-format.js';
import { type ArchivedEvent, GAPS, type GapRow, STATES, type StateRow } from './tables.js';
import { WriteAhead } from './write-ahead.js';

/** archive.json gains only anchors during a night, so no harm comes of its waiting. */
const ANCHORS_MAY_WAIT_MS = 120_000;

export interface WriterParts {
  readonly home: Home;
  /** With nothing concealed. */
  readonly about: About;
  readonly model: LiveModel;
  /** Null for a replay, which names its input instead. */
  readonly eeg: EegFile | null;
}

export type Ending = Pick<NonNullable<About['end']>, 'sampleCount' | 'interrupted'>;

/** The rows with which an archive begins, when it goes on from an earlier one. */
export interface Tables {
  readonly states: readonly StateRow[];
  readonly events: readonly ArchivedEvent[];
  readonly gaps: readonly GapRow[];
}

/** Writes a night's folder. Adding only queues. */
export class ArchiveWriter {
  readonly flusher = new Flusher({
    backlog: () => this.files.reduce((bytes, file) => bytes + file.backlog, 0),
    rescue: () => this.rescue(),
    write: () => this.write(),
  });
  /** Files were deleted or moved, and have been written again in this folder. */
  readonly rescued$ = new Subject<string>();
  private readonly home: Home;
  private readonly eeg: EegFile | null;
  private readonly concealed: boolean;
  private readonly fixed: FixedFiles;
  private readonly ahead: WriteAhead | null;
  private readonly states: TableFile<StateRow>;
  private readonly events: EventLog;
  private readonly gaps: TableFile<GapRow>;
  private readonly files: readonly AppendFile[];
  private readonly anchors: Anchor[];
  private readonly clippedEarlier: number;
  private readonly boot = bootId() ?? undefined;
  private storedAnchors: number;
  private anchorsRefusedAtMs: number | null = null;

  constructor({ home, about, model, eeg }: WriterParts) {
    this.home = home;
    this.eeg = eeg;
    this.concealed = about.concealed !== undefined;
    this.fixed = new FixedFiles(about, model);
    // A replay without outputs can simply be run again.
    this.ahead = eeg || about.outputs.length > 0 ? new WriteAhead() : null;
    this.states = new TableFile(home.folder, STATES);
    this.events = new EventLog(home.folder, about, this.ahead);
    this.gaps = new TableFile(home.folder, GAPS);
    this.files = [this.gaps.file, this.events.table.file, ...(eeg ? [eeg.file] : []), this.states.file];
    this.anchors = [...about.anchors];
    this.storedAnchors = this.anchors.length;
    this.clippedEarlier = (about.end ?? about.anchors.at(-1))?.clippedValues ?? 0;
  }

  /** Makes the files, or throws. From then on the writer flushes by itself. */
  async open(earlier?: Tables): Promise<void> {
    try {
      await this.home.settle();
      if (earlier) {
        await this.beginWith(this.gaps, GAPS, earlier.gaps);
        await this.beginWith(
          this.events.table,
          EVENTS,
          earlier.events.map((event) => this.events.stored(event)),
        );
        await this.beginWith(this.states, STATES, this.concealed ? earlier.states.map(concealState) : earlier.states);
      }
      await this.write();
      await this.fixed.storeAll(this.home.folder, { anchors: this.anchors, end: null });
      await this.ahead?.ready;
    } catch (error) {
      await this.closeFiles();
      throw fileError(this.home.path, error);
    }
    this.flusher.start();
  }

  /** Returns the block as it will read back, which is what the loop must see. */
  addSamples(block: SampleBlock): SampleBlock {
    const { firstSample, data, gap } = block;
    if (this.flusher.overflowed) this.eeg?.abandon();
    else if (gap !== undefined) this.gaps.add({ firstSample, sampleCount: data[0].length, cause: gap });
    return this.eeg?.add(block) ?? block;
  }

  /** The rest of the work on the samples, for when their triggers have gone out. */
  finishSamples(): void {
    this.eeg?.encode();
  }

  addState(row: StateRow): void {
    if (!this.flusher.overflowed) this.states.add(this.concealed ? concealState(row) : row);
  }

  addEvent(event: ArchivedEvent): void {
    if (!this.flusher.overflowed) this.events.add(event);
  }

  /** Logs a trigger before it is sent; `hurry` must follow. The function that is returned logs what became of it. */
  addTrigger(event: ArchivedEvent): (delivery: Delivery) => void {
    const answer = this.events.addUnanswered(event);
    return (delivery) => {
      answer(delivery);
      this.flusher.soon();
    };
  }

  /** Gets the events so far into their file, and returns whether that was done in time. */
  hurry(patienceMs = 100): boolean {
    if (!this.ahead) return false;
    this.flusher.soon();
    return this.events.hurry(patienceMs);
  }

  /** It is tied to the computer's uptime, by which a later process can measure an outage whatever the clock says. */
  addAnchor(anchor: Anchor): void {
    const uptimeMs = Math.round(presentMoment().uptimeMs - (performance.now() - anchor.monotonicMs));
    this.anchors.push({ ...anchor, uptimeMs, boot: this.boot, clippedValues: this.clippedValues || undefined });
  }

  /** Throws if some of the night could not be written. */
  async close({ sampleCount, interrupted }: Ending): Promise<void> {
    this.eeg?.finish();
    // The last anchors go in with the end.
    this.storedAnchors = this.anchors.length;
    await this.leave();
    const { folder, path } = this.home;
    if (this.flusher.trouble$.value !== null) {
      const kept = this.eeg ? `The first ${Math.floor(this.eeg.writtenSeconds)} s are` : 'What was written is';
      throw new Failure(
        `${path}: the archive is not complete, as the disk was full or failed. ${kept} kept, and can be read as usual.`,
      );
    }
    try {
      const sha256 = this.fixed.checksums;
      for (const file of this.files) sha256[basename(file.path)] = await hashFiles([file.path]);
      const end = { sampleCount, clippedValues: this.clippedValues, interrupted: interrupted || undefined, sha256 };
      await this.fixed.storeEnd(folder, { anchors: this.anchors, end });
    } catch (error) {
      throw new Failure(`${path}: the night is kept, but its checksums could not be written (${messageOf(error)}).`);
    }
  }

  /** Stops writing, and leaves the archive as one that was cut off and can be resumed. */
  async leave(): Promise<void> {
    await this.flusher.stop();
    // The header's count is the one thing that a flush leaves to the next.
    await this.eeg?.file.sync().catch(() => undefined);
    await this.closeFiles();
  }

  private get clippedValues(): number {
    return this.clippedEarlier + (this.eeg?.clippedValues ?? 0);
  }

  private async beginWith<Row>(table: TableFile<Row>, format: TableFormat<Row>, rows: readonly Row[]): Promise<void> {
    const text = tableText(format, rows);
    await storeFile(table.file.path, text);
    table.continueAt(Buffer.byteLength(text));
  }

  private async closeFiles(): Promise<void> {
    await this.ahead?.close();
    await Promise.allSettled(this.files.map((file) => file.close()));
  }

  /** An open file can still be read after it has been deleted, so all that was written can be written again. */
  private async rescue(): Promise<void> {
    const { home } = this;
    await home.keep();
    let lost = !(await this.fixed.areIn(home.folder));
    for (const file of this.files) {
      const path = join(home.folder, basename(file.path));
      if (path === file.path && (await file.isInPlace())) continue;
      lost = true;
      const old = await file.copyTo(path);
      await this.ahead?.settled();
      await old?.close().catch(() => undefined);
    }
    if (!lost) return;
    await this.fixed.storeAll(home.folder, { anchors: this.anchors.slice(0, this.storedAnchors), end: null });
    // Rows that still wait may have been written ahead into the old files.
    await home.leavePointers(
      Object.fromEntries(this.files.map((file) => [basename(file.path), file.size + file.backlog])),
    );
    this.rescued$.next(home.path);
  }

  /**
   * In this order, with each file on the disk before the next is begun, a crash leaves no sample without the gaps and
   * commands that came before it. And a state row, the header's count and an anchor each prove that the files before
   * them once reached that far.
   */
  private async write(): Promise<void> {
    const { eeg, gaps, events, states } = this;
    eeg?.encode();
    for (const table of [gaps, events.table, states]) table.queue();
    const counts = new Map(this.files.map((file) => [file, file.waitingPieces]));
    const anchors = [...this.anchors];
    const store = async (file: AppendFile): Promise<void> => {
      await file.write(counts.get(file) ?? 0);
      if (file === events.table.file) await events.correct();
      await file.sync();
    };
    const failures: unknown[] = [];
    // A table's failure must not keep the EEG from being written.
    for (const file of [gaps.file, events.table.file])
      await store(file).catch((error: unknown) => failures.push(error));
    if (eeg) await store(eeg.file);
    if (failures.length > 0) throw failures[0];
    await store(states.file);
    await eeg?.countRecords();
    if (this.storedAnchors < anchors.length) await this.storeAnchors(anchors);
  }

  private async storeAnchors(anchors: Anchor[]): Promise<void> {
    try {
      await this.fixed.storeProgress(this.home.folder, { anchors, end: null });
      this.storedAnchors = anchors.length;
      this.anchorsRefusedAtMs = null;
    } catch (error) {
      this.anchorsRefusedAtMs ??= performance.now();
      if (performance.now() - this.anchorsRefusedAtMs > ANCHORS_MAY_WAIT_MS) throw error;
    }
  }
}
