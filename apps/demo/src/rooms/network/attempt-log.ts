import { watchable } from '@x/watchable'

const keptLines = 100

/** What the links have said lately, the newest line first. */
export class AttemptLog {
  readonly lines = watchable<{ id: number; text: string }[]>([])
  #count = 0

  readonly add = (text: string): void => {
    // Paths alone, so that a line fits the panel.
    const line = {
      id: ++this.#count,
      text: text.replaceAll(location.origin, '').replace(/\?\S+/g, ''),
    }
    this.lines.update((lines) => [line, ...lines].slice(0, keptLines))
  }
}
