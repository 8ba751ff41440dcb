// Talks to `stipulac open`, and keeps what must outlast a reload.

/** @import { Problem, Routes } from "./messages.js" */

import { byId, notice, update } from "./dom.js";

const GONE =
  "This page has lost `stipulac open`. Start that again, with the deal file if there is one, and open the address that it prints. " +
  "What was saved or sent is not lost.";

/** What the server would not do, and why. */
export class Refused extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.message);
    this.problem = problem;
  }
}

/**
 * @param {string} message
 * @param {boolean} isPassing
 */
export function refused(message, isPassing = false) {
  return new Refused({ message, isPassing, field: null, clause: null });
}

/**
 * Anything but a refusal is a fault of the page, and is thrown on.
 * @param {unknown} error
 */
export function problemOf(error) {
  if (error instanceof Refused) return error.problem;
  throw error;
}

/**
 * @template {keyof Routes} Name
 * @param {Name} name
 * @param {Routes[Name][0]} question
 * @returns {Promise<Routes[Name][1]>}
 */
export async function ask(name, question) {
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(question) };
  const reply = await fetch(`api/${name}`, request)
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch(() => null);
  const isGone = !reply || reply.status === 403;
  update(byId("connection"), isGone, () => [isGone && notice("bad", GONE)]);
  if (isGone) throw refused(GONE, true);
  if (reply.status !== 200) throw refused(reply.text);
  /** @type {{ Ok: Routes[Name][1] } | { Err: Problem }} */
  const answer = JSON.parse(reply.text);
  if ("Err" in answer) throw new Refused(answer.Err);
  return answer.Ok;
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Gives a function that starts `work`. Calls that come while it runs lead to one more run, after it.
 * @param {() => Promise<void>} work
 */
export function oneAtATime(work) {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work().catch(problemOf);
      }
    } finally {
      isRunning = false;
    }
  };
}

/**
 * A value that this tab keeps for this run of the server.
 * @template T
 * @param {string} name
 * @param {T} first
 */
export function kept(name, first) {
  const key = `${location.pathname}${name}`;
  /** @type {T} */
  let value = first;
  /** @param {() => void} use A browser may forbid storage, and the value then lasts until a reload. */
  const attempt = (use) => {
    try {
      use();
    } catch {}
  };
  attempt(() => {
    value = JSON.parse(sessionStorage.getItem(key) ?? "null") ?? first;
  });
  return {
    get: () => value,
    /** @param {T} next */
    set(next) {
      value = next;
      attempt(() => sessionStorage.setItem(key, JSON.stringify(next)));
    },
  };
}
