import { marked, type Tokens } from 'marked'
import { readFileSync, writeFileSync } from 'node:fs'
import typescript from 'typescript'

/** A block of TypeScript in a Markdown file. */
export interface Example {
  readonly code: string
  readonly extension: string
  /** False for a block fenced with `no-run`, which needs a page or a server. */
  readonly runs: boolean
  /** The lines that its `// =>` comments say it prints, in order. */
  readonly prints: string[]
}

export function examplesIn(file: string): Example[] {
  const examples: Example[] = []
  void marked.walkTokens(marked.lexer(readFileSync(file, 'utf8')), (token) => {
    if (token.type !== 'code') return
    const { lang = '', text: code } = token as Tokens.Code
    const [language = '', ...flags] = lang.split(' ')
    if (!['ts', 'tsx', 'typescript'].includes(language)) return
    examples.push({
      code,
      extension: language === 'tsx' ? 'tsx' : 'ts',
      runs: !flags.includes('no-run'),
      prints: Array.from(code.matchAll(/\/\/ => (.*)/g), ([, line = '']) => line.trim()),
    })
  })
  return examples
}

/** Writes an example as a module that plain Node runs. */
export function writeRunnable({ code, extension }: Example, file: string): void {
  const { outputText } = typescript.transpileModule(code, {
    fileName: `example.${extension}`,
    compilerOptions: {
      target: typescript.ScriptTarget.ES2022,
      module: typescript.ModuleKind.ESNext,
      jsx: typescript.JsxEmit.ReactJSX,
    },
  })
  writeFileSync(file, outputText)
}

/** The promised lines from the first one that `output` lacks, or has out of order. */
export function unprinted({ prints }: Example, output: string): string[] {
  const missing = [...prints]
  for (const line of output.split('\n')) if (line.trim() === missing[0]) missing.shift()
  return missing
}
