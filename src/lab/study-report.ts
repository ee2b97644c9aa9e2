/** unblinded/: each opening of the study, and the report that `cohort` writes on it. */
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../core/errors.js';
import { builtFile } from '../core/package.js';
import { Content } from '../server/content.js';
import type { Unblinded } from '../trial/unblind.js';
import { WorkerPool } from '../workers/pool.js';
import { namesIn, timeAsName } from '../trial/folder.js';
import { complaintIn } from './launch.js';
import type { UnblindTask } from './unblind-worker.js';

export interface StudyProgress {
  /** Where the study table and its nights lie. */
  readonly folder: string;
  readonly analysing: boolean;
  readonly hasReport: boolean;
  /** The analysis's last word on how far it has come. */
  readonly progress: string;
  readonly warnings: readonly string[];
  readonly problem: string | null;
}

const TABLE = 'study.tsv';
const REPORT = 'report.html';
const NIGHT_LINK = /href="([^"]+)\/report\.html"/g;
/** A report brings its own styles and pictures, and has no script. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'";

/** The lab's plan of the statistics, if it has one. */
export function planFileOf(lab: string): string | null {
  const path = join(lab, 'plan.json');
  return existsSync(path) ? path : null;
}

function latestOpening(lab: string): string | null {
  const folders = namesIn(join(lab, 'unblinded'), /^\d{4}-/).map((name) => join(lab, 'unblinded', name));
  return folders.findLast((folder) => existsSync(join(folder, TABLE))) ?? null;
}

export class StudyReport {
  private run: { folder: string; child: ChildProcess; output: string; ended: boolean } | null = null;

  private unblinding: WorkerPool<UnblindTask, Unblinded> | null = null;

  constructor(private readonly lab: string) {}

  get progress(): StudyProgress | null {
    const folder = latestOpening(this.lab);
    if (folder === null) return null;
    const run = this.run?.folder === folder ? this.run : null;
    const lines = run?.output.trim().split(/\r?\n/) ?? [];
    return {
      folder,
      analysing: run?.ended === false,
      hasReport: existsSync(join(folder, 'results', REPORT)),
      progress: lines.findLast((line) => / of \d+ done$/.test(line)) ?? '',
      warnings: lines.flatMap((line) => /^warning: (.*)/.exec(line)?.[1] ?? []),
      problem: run?.ended && run.child.exitCode !== 0 ? complaintIn(run.output) : null,
    };
  }

  /** Opens the study in a new folder, and begins its analysis. */
  async unblind(grounds: Omit<UnblindTask, 'lab' | 'out'>): Promise<Unblinded> {
    const { lab } = this;
    this.refuseIfBusy();
    const thread = new WorkerPool<UnblindTask, Unblinded>({ script: builtFile('src/lab/unblind-worker.js'), size: 1 });
    this.unblinding = thread;
    // The report takes its title from this name.
    const out = join(lab, 'unblinded', `${timeAsName()}_${basename(lab)}`);
    const opened = await thread.run({ ...grounds, lab, out }).finally(() => {
      this.unblinding = null;
      return thread.close();
    });
    if (opened.nights > 0) this.analyse();
    return opened;
  }

  /** In a process of its own, which keeps the pages quick. One that was cut short goes on where it was. */
  analyse(): void {
    const folder = this.requireOpening();
    this.refuseIfBusy();
    const words = [builtFile('src/cli/main.js'), 'cohort', join(folder, TABLE), `--out=${join(folder, 'results')}`];
    const plan = planFileOf(this.lab);
    if (plan !== null) words.push(`--plan=${plan}`);
    const child = spawn(process.execPath, words, { windowsHide: true, stdio: ['ignore', 'ignore', 'pipe'] });
    const run = (this.run = { folder, child, output: '', ended: false as boolean });
    child.stderr.setEncoding('utf8').on('data', (text: string) => (run.output += text));
    child.on('error', (error) => (run.output += `error: ${error.message}`));
    child.on('close', () => (run.ended = true));
  }

  /** The study's report or, by its place among the links in that, a night's. No request names a file. */
  page(query: URLSearchParams): Content {
    const results = join(this.requireOpening(), 'results');
    const read = (path: string): string => {
      if (existsSync(path)) return readFileSync(path, 'utf8');
      throw new InputError('The report', 'it has not been written', "Analyse the study on the keeper's page.");
    };
    const folders: string[] = [];
    const study = read(join(results, REPORT)).replace(NIGHT_LINK, (_, folder: string) => {
      const link = new URLSearchParams({ ...Object.fromEntries(query), night: String(folders.push(folder) - 1) });
      return `href="?${link.toString().replaceAll('&', '&amp;')}"`;
    });
    const night = query.has('night') ? folders.at(Number(query.get('night'))) : undefined;
    const html = night === undefined ? study : read(join(results, night, REPORT));
    return new Content('text/html; charset=utf-8', html, { 'Content-Security-Policy': POLICY });
  }

  async close(): Promise<void> {
    this.run?.child.kill();
    await this.unblinding?.close();
  }

  private refuseIfBusy(): void {
    if (this.unblinding === null && this.run?.ended !== false) return;
    throw new InputError('The study', 'it is being opened or analysed', 'Wait for its report.');
  }

  private requireOpening(): string {
    const folder = latestOpening(this.lab);
    if (folder !== null) return folder;
    throw new InputError('The study', 'it is still blind', "Unblind it with the key, on the keeper's page.");
  }
}
