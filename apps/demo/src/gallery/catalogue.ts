import type { ComponentType } from 'react'

export interface Example {
  /** The name of its file in examples/, and its anchor on the page. */
  id: string
  title: string
  summary: string
  Live: ComponentType
  source: string
}

const components = import.meta.glob<ComponentType>('./examples/*.tsx', {
  eager: true,
  import: 'default',
})
const sources = import.meta.glob<string>('./examples/*.tsx', {
  eager: true,
  import: 'default',
  query: '?raw',
})

function example(title: string, summary: string): Example {
  const id = title.toLowerCase().replaceAll(' ', '-')
  const path = `./examples/${id}.tsx`
  const [Live, source] = [components[path], sources[path]]
  if (!Live || !source) throw new Error(`The example "${title}" needs the file ${path}`)
  return { id, title, summary, Live, source }
}

export const chapters = [
  {
    name: 'Watched values',
    examples: [
      example('Form validation', 'Each check follows the fields that it reads, and no others.'),
      example('Named states and events', 'A view for each state, and events that render nothing.'),
      example('State shared by id', 'Two components meet at an id, and anything can change it.'),
      example('Undo and redo', 'Keystrokes that follow each other closely make one step.'),
      example('Changes in place', 'Push and assign as usual. The list is there after a reload.'),
    ],
  },
  {
    name: 'State in classes',
    examples: [
      example('Chosen properties', 'Each panel renders for the properties that it asked for.'),
      example(
        'Grouped listenables',
        'Several sources act as one notifier, with methods of its own.',
      ),
      example('Controllers and services', 'One starts and ends with its subtree. The other stays.'),
    ],
  },
  {
    name: 'Values that come and go',
    examples: [
      example('Eight states', 'Most transitions keep the value, so the screen need not go blank.'),
      example('Typed failures', 'What is thrown becomes a failure that the compiler knows.'),
      example('Settled results', 'Three requests at once, each shown with its own outcome.'),
      example(
        'Refresh without blanking',
        'Old data stays through a refresh, and through a failure.',
      ),
    ],
  },
  {
    name: 'Work and requests',
    examples: [
      example('Sending a request', 'A view each for idle, waiting, received and failed.'),
      example('Optimistic update', 'The like shows at once, and goes again if the server refuses.'),
      example(
        'Overlapping calls',
        'Each of the first three starts a one-second job. Click again before it ends.',
      ),
      example('Retrying what failed', 'Six uploads, two at a time. A retry leaves the rest alone.'),
      example('Polling through links', 'A client of your own, whose links see every request.'),
    ],
  },
]
