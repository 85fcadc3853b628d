import { ChangeNotifier, Controller, Services } from '@x/listenables'
import { Provider, useListenable, useProvided } from '@x/react'
import { useState, type ReactNode } from 'react'

class Journal extends ChangeNotifier {
  lines: string[] = []

  write(line: string): void {
    this.lines = [...this.lines.slice(-4), line]
    this.notifyListeners()
  }
}

class Cart extends Controller {
  count = 0

  constructor(readonly journal: Journal) {
    super()
  }

  add(): void {
    this.count++
    this.notifyListeners()
  }

  protected override onInit(): void {
    this.journal.write('Cart opened')
  }

  protected override onDispose(): void {
    this.journal.write(`Cart closed with ${this.count}`)
  }
}

// What is registered here outlives every provider.
const root = new Services()
const journal = root.register(new Journal())

function AddToCart(): ReactNode {
  const cart = useListenable(useProvided(Cart))
  return <button onClick={() => cart.add()}>Add to cart: {cart.count}</button>
}

export default function ControllersAndServices(): ReactNode {
  const [isOpen, setOpen] = useState(false)
  return (
    <Provider services={root}>
      <div className="row">
        <button onClick={() => setOpen(!isOpen)}>{isOpen ? 'Leave' : 'Enter'} the shop</button>
        {isOpen && (
          <Provider create={(services) => new Cart(services.find(Journal))}>
            <AddToCart />
          </Provider>
        )}
      </div>
      <div role="log">{useListenable(journal).lines.join('\n')}</div>
    </Provider>
  )
}
