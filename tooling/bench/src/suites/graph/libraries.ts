declare const kind: unique symbol

/** A library's own node, which shapes pass around without looking inside. */
export interface Readable<T = number> {
  readonly [kind]: T
}

/** The operations that shapes use. A process loads one library, so these calls are inlined. */
export interface Library {
  readonly source: (initial: number) => Readable
  readonly derive: <T>(compute: () => T) => Readable<T>
  readonly effect: (run: () => void) => () => void
  readonly read: <T>(node: Readable<T>) => T
  readonly write: (node: Readable, value: number) => void
  readonly batch: (run: () => void) => void
}

type WithValue<T> = Readable<T> & { value: T }
type Callable<T> = Readable<T> & ((value?: T) => T)

const throughValue: Pick<Library, 'read' | 'write'> = {
  read: <T>(node: Readable<T>) => (node as WithValue<T>).value,
  write(node, value) {
    ;(node as WithValue<number>).value = value
  },
}

export const libraries: Record<string, () => Promise<Library>> = {
  async '@x/watchable'() {
    const { watchable, derive, effect, batch } = await import('@x/watchable')
    return { source: watchable, derive, effect, batch, ...throughValue } as unknown as Library
  },
  async '@preact/signals-core'() {
    const { signal, computed, effect, batch } = await import('@preact/signals-core')
    const library = { source: signal, derive: computed, effect, batch, ...throughValue }
    return library as unknown as Library
  },
  async 'alien-signals'() {
    const { signal, computed, effect, startBatch, endBatch } = await import('alien-signals')
    return {
      source: signal as unknown as Library['source'],
      derive: computed as unknown as Library['derive'],
      effect,
      read: <T>(node: Readable<T>) => (node as Callable<T>)(),
      write(node, value) {
        ;(node as Callable<number>)(value)
      },
      batch(run) {
        startBatch()
        try {
          run()
        } finally {
          endBatch()
        }
      },
    }
  },
}
