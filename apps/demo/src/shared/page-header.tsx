import type { ReactNode } from 'react'

const pages = [
  { name: 'Schedule', href: '/' },
  { name: 'Gallery', href: '/gallery/' },
] as const

interface PageHeaderProps {
  current: (typeof pages)[number]['name']
  /** Shown at the far end. */
  children?: ReactNode
}

export function PageHeader({ current, children }: PageHeaderProps): ReactNode {
  return (
    <header className="page-header">
      <span className="brand">
        <img src="/icon.svg" alt="" width="26" height="26" />
        Rooms
      </span>
      <nav aria-label="Pages">
        {pages.map(({ name, href }) => (
          <a key={name} href={href} aria-current={name === current ? 'page' : undefined}>
            {name}
          </a>
        ))}
      </nav>
      {children}
    </header>
  )
}
