/**
 * Just enough of a DOM for react-dom to render text into. A full simulation takes most of the time
 * of a mount, and would hide the difference between the libraries.
 */
export class PageNode {
  readonly nodeType = 1
  readonly tagName = 'DIV'
  readonly childNodes: PageNode[] = []

  constructor(public nodeValue = '') {}

  get ownerDocument(): typeof page {
    return page
  }

  appendChild(child: PageNode): void {
    this.childNodes.push(child)
  }

  removeChild(child: PageNode): void {
    this.childNodes.splice(this.childNodes.indexOf(child), 1)
  }

  addEventListener(): void {
    // Nobody clicks here.
  }
}

const page = Object.assign(new PageNode(), {
  createElement: () => new PageNode(),
  createTextNode: (text: string) => new PageNode(text),
})

/** Makes a node to render into, and the one global that react-dom needs. */
export function createContainer(): PageNode & Element {
  Object.assign(globalThis, { window: { HTMLIFrameElement: PageNode } })
  return new PageNode() as PageNode & Element
}
