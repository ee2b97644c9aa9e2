/** The viewers that the lab has opened on its nights. */
import { type ReviewServer, serveReview } from '../review/serve.js';
import type { SiteOptions } from '../server/site.js';
import type { Night } from '../trial/ledger/state.js';
import { archiveOf } from '../trial/nights.js';

const MAX_VIEWERS = 8;

export class Viewers {
  /** The one that was asked for longest ago comes first. */
  private readonly open = new Map<string, { key: string; viewer: Promise<ReviewServer> }>();

  constructor(private readonly siteOptions: () => Promise<SiteOptions>) {}

  /** @param blind A scorer's view, to which the triggers are never sent. */
  async urlOf(lab: string, night: Night, blind: boolean): Promise<string> {
    const archive = archiveOf(lab, night);
    const name = `${blind} ${night.key} ${archive}`;
    const viewer =
      this.open.get(name)?.viewer ?? this.siteOptions().then((options) => serveReview(archive, { ...options, blind }));
    this.open.delete(name);
    this.open.set(name, { key: night.key, viewer });
    if (this.open.size > MAX_VIEWERS) await this.shut([...this.open.keys()][0]);
    try {
      return (await viewer).url;
    } catch (error) {
      this.open.delete(name);
      throw error;
    }
  }

  /** Those of some nights, whose files are about to be moved, or else all. */
  async close(nights?: readonly Night[]): Promise<void> {
    for (const [name, { key }] of this.open)
      if (nights?.some((night) => night.key === key) ?? true) await this.shut(name);
  }

  private async shut(name: string): Promise<void> {
    const viewer = this.open.get(name)?.viewer;
    this.open.delete(name);
    await viewer?.then(
      (opened) => opened.close(),
      () => undefined,
    );
  }
}
