// The user's wallets: found by EIP-6963, and used through EIP-1193. No key ever comes this way.

/** @import { Caller, Outcome, WalletRequest } from "../messages.js" */

import { kept, refused } from "../server.js";

/**
 * @typedef {object} Provider
 * @property {(request: { method: string, params?: unknown[] }) => Promise<unknown>} request
 * @property {(event: string, listener: () => void) => void} [on]
 */
/** @typedef {{ info: { uuid: string, name: string, rdns: string }, provider: Provider }} Announced */

const REJECTED = 4001;
const UNKNOWN_CHAIN = 4902;

/** @param {unknown} error */
function failure(error) {
  const { code, message } = /** @type {{ code?: unknown, message?: unknown }} */ (error ?? {});
  return { code: Number.isSafeInteger(code) ? Number(code) : null, message: String(message ?? error).toWellFormed() };
}

export class Wallets {
  /** @type {Map<string, Announced>} */
  found = new Map();
  /** @type {Announced | null} */
  chosen = null;
  /** As the chosen wallet last told it. @type {Caller | null} */
  caller = null;
  #remembered = kept("wallet", "");
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    addEventListener("eip6963:announceProvider", (event) => this.#note(/** @type {CustomEvent} */ (event).detail));
  }

  search() {
    dispatchEvent(new Event("eip6963:requestProvider"));
  }

  /** @param {Announced | undefined} wallet */
  #note(wallet) {
    if (typeof wallet?.provider?.request !== "function" || typeof wallet.info?.name !== "string") return;
    if (this.found.has(wallet.info.uuid)) return;
    this.found.set(wallet.info.uuid, wallet);
    for (const event of ["accountsChanged", "chainChanged", "disconnect"]) {
      wallet.provider.on?.(event, () => wallet === this.chosen && this.look());
    }
    if (!this.chosen && wallet.info.rdns === this.#remembered.get()) this.chosen = wallet;
    this.look();
  }

  /** Asks the wallet for its account and chain, since not every wallet tells of a change. */
  async look() {
    const provider = this.chosen?.provider;
    const answers = ["eth_accounts", "eth_chainId"].map(async (method) => provider?.request({ method }));
    const [accounts, chain] = await Promise.all(answers).catch(() => []);
    const account = Array.isArray(accounts) && accounts[0];
    this.caller = typeof account === "string" ? { account, chain: String(chain) } : null;
    this.#changed();
    return this.caller;
  }

  async requireCaller() {
    const caller = await this.look();
    if (!caller) throw refused("Your wallet is locked or no longer connected, so nothing was sent. Connect it again.");
    return caller;
  }

  /** @param {Announced} wallet */
  async connect(wallet) {
    try {
      await wallet.provider.request({ method: "eth_requestAccounts" });
    } catch (error) {
      const { code, message } = failure(error);
      throw refused(
        code === REJECTED ? "You rejected the connection in your wallet." : `Your wallet did not connect: ${message}`,
      );
    }
    this.chosen = wallet;
    this.#remembered.set(wallet.info.rdns);
    await this.look();
  }

  async disconnect() {
    this.chosen = null;
    this.#remembered.set("");
    await this.look();
  }

  /** @param {string} chainId */
  async switchTo(chainId) {
    try {
      await this.chosen?.provider.request({ method: "wallet_switchEthereumChain", params: [{ chainId }] });
    } catch (error) {
      const { code, message } = failure(error);
      if (code === REJECTED) throw refused("You rejected the change of network in your wallet.");
      const unknown = `Your wallet does not know this network. Add it there, with the chain id ${Number(chainId)}.`;
      throw refused(code === UNKNOWN_CHAIN ? unknown : `Your wallet did not change its network: ${message}`);
    }
    await this.look();
  }

  /**
   * Hands over what the server has prepared, as it is.
   * @param {WalletRequest} request
   * @returns {Promise<Outcome>}
   */
  async carry(request) {
    try {
      return { kind: "result", text: String(await this.chosen?.provider.request(request)) };
    } catch (error) {
      return { kind: "error", ...failure(error) };
    }
  }
}
