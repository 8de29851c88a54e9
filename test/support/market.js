import { A, jsonAnswer } from './proxy.js'

/** The batch that a purchase makes. */
export const C = 'c'.repeat(64)
const PRICE = 24_000
export const DAY = PRICE * 17_280

/** Gives a FaultyNode a wallet and a price, and notes the path of each payment. */
export function sellPostage(node) {
  const market = { payments: [], balance: '9000000000000000000', price: PRICE }
  node.intercept = ({ method, path }) => {
    if (path === '/chainstate')
      return jsonAnswer(200, { chainTip: 1, block: 1, totalAmount: '0', currentPrice: String(market.price) })
    if (path === '/wallet') {
      return jsonAnswer(200, {
        bzzBalance: market.balance,
        nativeTokenBalance: '1',
        chainID: 1337,
        chequebookContractAddress: '0x0',
        walletAddress: '0x0',
      })
    }
    if (method === 'GET' || !path.startsWith('/stamps')) return undefined
    market.payments.push(path)
    const [, , first, second, third] = path.split(/[/?]/)
    if (first === 'topup') node.batches.get(second).batchTTL += (Number(third) / DAY) * 86_400
    else if (first === 'dilute')
      Object.assign(node.batches.get(second), {
        depth: Number(third),
        batchTTL: node.batches.get(second).batchTTL / 2,
      })
    else
      node.batches.set(C, {
        ...node.batches.get(A),
        depth: Number(second),
        batchTTL: (Number(first) / DAY) * 86_400,
      })
    return jsonAnswer(201, { batchID: C })
  }
  return market
}
