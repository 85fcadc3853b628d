// A user's minifier cannot shorten the names of properties, since it cannot tell which are public. A
// package can name its internal ones in `short-names.json`, and the build shortens those. The source
// keeps its names, and so do the source maps.
//
// Never list a name that users, another package, a stored format or the platform reads or writes in
// those files. The package's tests run a second time with the short names, which shows such a mistake.

import { existsSync, readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Options } from 'tsup'

type Plugin = NonNullable<Options['esbuildPlugins']>[number]

interface ShortNames {
  /** Folders of `src` that keep all of their names, and so must not use the listed properties. */
  except: string[]
  /** The first ones get a single letter. */
  names: string[]
}

interface TransformOptions {
  loader: 'ts'
  mangleProps: RegExp
  mangleCache: Record<string, string>
}

interface TestTransformOptions extends TransformOptions {
  sourcefile: string
  sourcemap: true
}

/** The commonest letters of minified code come first, because gzip writes them in fewer bits. */
const LETTERS = 'etrnsioachludfpmgybvwkxjqzESTODACPMRINLFBUVWHJKGQXYZ'

/** Returns a function that gives esbuild's options for a file of the package, if it is to be changed. */
function shortNamesOf(folder: string): (path: string) => TransformOptions | undefined {
  const file = join(folder, 'short-names.json')
  if (!existsSync(file)) return () => undefined
  const { except, names } = JSON.parse(readFileSync(file, 'utf8')) as ShortNames
  // Each file is changed by itself, so all are given the same table.
  const options: TransformOptions = {
    loader: 'ts',
    mangleProps: new RegExp(`^(${names.join('|')})$`),
    mangleCache: Object.fromEntries(names.map((name, index) => [name, shortName(index)])),
  }
  return (path) => {
    const isIn = (part: string): boolean => join(path).startsWith(join(folder, 'src', part, '/'))
    return isIn('') && !except.some(isIn) && !path.includes('.test.') ? options : undefined
  }
}

/** Shortens the internal names of the package in `folder`. */
export function shortenNames(folder: string): Plugin {
  const optionsFor = shortNamesOf(folder)
  return {
    name: 'short-names',
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        const options = optionsFor(path)
        if (!options) return undefined
        const { code } = await build.esbuild.transform(await readFile(path, 'utf8'), {
          ...options,
          sourcefile: path,
          sourcemap: 'inline',
        })
        return { contents: code, loader: 'js' }
      })
    },
  }
}

/** For vitest: has the tests of the package in `folder` run on source with the short names. */
export function shortenNamesInTests<Result>(
  folder: string,
  transform: (code: string, options: TestTransformOptions) => Result,
): { name: string; enforce: 'pre'; transform(code: string, path: string): Result | undefined } {
  const optionsFor = shortNamesOf(folder)
  return {
    name: 'short-names',
    enforce: 'pre',
    transform(code, path) {
      const options = optionsFor(path)
      return options && transform(code, { ...options, sourcefile: path, sourcemap: true })
    },
  }
}

/** One letter, with an `e` after it once those are used up, as minifiers name variables. */
function shortName(index: number): string {
  const round = Math.floor(index / LETTERS.length)
  return LETTERS.charAt(index % LETTERS.length) + 'e'.repeat(round)
}
