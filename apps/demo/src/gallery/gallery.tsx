import { useEffect, type ReactNode } from 'react'
import { PageHeader } from '../shared/page-header.tsx'
import { chapters, type Example } from './catalogue.ts'
import { Source } from './source.tsx'

export function Gallery(): ReactNode {
  // The browser looked for the anchor before there was anything to find.
  useEffect(() => {
    document.getElementById(location.hash.slice(1))?.scrollIntoView()
  }, [])
  return (
    <>
      <PageHeader current="Gallery" />
      <main className="gallery">
        <header className="introduction">
          <h1>One idea at a time</h1>
          <p className="muted">
            Every example is live, and the file beside it is all of its code. Try it, then copy it.
          </p>
        </header>
        <Contents />
        <div className="chapters">
          {chapters.map(({ name, examples }) => (
            <div key={name} className="chapter">
              <h2>{name}</h2>
              {examples.map((example) => (
                <ExampleCard key={example.id} {...example} />
              ))}
            </div>
          ))}
        </div>
      </main>
    </>
  )
}

function Contents(): ReactNode {
  return (
    <nav className="contents" aria-label="Examples">
      {chapters.map(({ name, examples }) => (
        <div key={name}>
          <p>{name}</p>
          <ul aria-label={name}>
            {examples.map(({ id, title }) => (
              <li key={id}>
                <a href={`#${id}`}>{title}</a>
              </li>
            ))}
          </ul>
        </div>
      ))}
    </nav>
  )
}

function ExampleCard({ id, title, summary, Live, source }: Example): ReactNode {
  const packages = new Set(source.match(/(?<=from ')@x\/[\w/]+/g))
  return (
    <article id={id} className="example card" aria-labelledby={`${id}-title`}>
      <div className="stage">
        <header>
          <h3 id={`${id}-title`}>{title}</h3>
          <p className="muted">{summary}</p>
          <ul className="packages" aria-label="Packages">
            {[...packages].map((name) => (
              <li key={name}>{name}</li>
            ))}
          </ul>
        </header>
        <div className="live" role="group" aria-label="Live example">
          <Live />
        </div>
      </div>
      <Source name={`${id}.tsx`} text={source} />
    </article>
  )
}
