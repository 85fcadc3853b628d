import { TaskView, useTask } from '@x/react/task'
import type { ReactNode } from 'react'
import { parse } from 'sugar-high/core'
import * as typescript from 'sugar-high/lang/typescript'

const coloured = new Set(['keyword', 'string', 'class', 'entity', 'comment'])

/** A file with its name, its text in colour, and a button that copies it. */
export function Source({ name, text }: { name: string; text: string }): ReactNode {
  return (
    <div className="source">
      <div className="file">
        <code>{name}</code>
        <CopyButton text={text} />
      </div>
      <pre role="region" aria-label={name} tabIndex={0}>
        <code>{highlight(text)}</code>
      </pre>
    </div>
  )
}

function highlight(text: string): ReactNode[] {
  const parts: ReactNode[] = []
  let plain = ''
  for (const { tokens } of parse(text.trimEnd(), typescript).lines) {
    for (const { type, value } of tokens) {
      if (coloured.has(type)) {
        parts.push(
          plain,
          <span key={parts.length} className={type}>
            {value}
          </span>,
        )
        plain = ''
      } else {
        plain += value
      }
    }
    plain += '\n'
  }
  return [...parts, plain]
}

function CopyButton({ text }: { text: string }): ReactNode {
  const { state, run, reset } = useTask(() => navigator.clipboard.writeText(text))
  return (
    <button className="quiet" aria-live="polite" onClick={() => void run()} onBlur={reset}>
      <TaskView
        state={state}
        idle={() => 'Copy'}
        running={() => 'Copy'}
        success={() => 'Copied'}
        failure={() => 'The browser refused to copy'}
      />
    </button>
  )
}
