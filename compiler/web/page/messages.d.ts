// Generated from src/messages by `BLESS=1 cargo test --lib`.

export type Act = { "kind": "call", party: number, operation: number, } | { "kind": "join", party: number, call: string, } | { "kind": "retract", party: number, operation: number, } | { "kind": "spend", party: number, } | { "kind": "transfer", role: number, } | { "kind": "wait" } | { "kind": "nextDeadline" } | { "kind": "sign", safe: number | null, } | { "kind": "create" } | { "kind": "deploy" } | { "kind": "agree" } | { "kind": "decline" } | { "kind": "cancelTransfer", role: number, } | { "kind": "accept", role: number, } | { "kind": "tick" } | { "kind": "withdraw" };

export type Bar = { amount: string,
/**
 * Of the longest in its currency, from 0 to 1.
 */
share: number, };

export type Caller = { account: string, chain: string, };

export type Choice = { title: string, detail: string, fields: Array<Field>, act: Act, };

export type Course = { entries: Array<Entry>, flows: Array<Flow>,
/**
 * For a deal, whether the interpreter agrees with it.
 */
verdict: Verdict | null, };

export type Deadline = { due: number, time: string, paragraph: string, follows: string, };

export type DealReading = { identity: string, name: string, reading: Reading, };

export type DealView = {
/**
 * It changes if the file comes to hold another agreement.
 */
identity: string, verdict: Verdict, chainId: string,
/**
 * The history can only have changed if this has.
 */
block: number,
/**
 * None unless the deal verifies.
 */
progress: Progress | null,
/**
 * For the caller.
 */
seat: Seat | null,
/**
 * One of the caller's that is under way.
 */
errand: ErrandView | null, };

export type Download = { name: string, text: string, };

export type DraftView = {
/**
 * It changes with the file.
 */
version: string, diagnostics: Array<Finding>,
/**
 * None while the file has errors.
 */
form: TermsForm | null, };

export type Entry = { time: string, title: string, lines: Array<string>, transaction: string | null, };

export type ErrandView = { id: number, stage: Stage, outlook: Outlook,
/**
 * How many of the steps are done.
 */
done: number, message: string | null, };

export type Field = { key: string, label: string, hint: string,
/**
 * The author's comment.
 */
note: string | null, value: string, };

export type Files = { contract: string | null, deal: string | null, };

export type Finding = { tone: Tone, message: string, line: number, excerpt: string, notes: Array<string>, witness: Play | null, };

export type Flow = { currency: string, parties: Array<[string, Bar, Bar]>, };

export type Move = { act: Act, values: Array<string>, };

export type Order = { version: string, entries: { [key in string]: string }, isProposal: boolean, file: string,
/**
 * For how long, or until when, a proposal's signatures hold.
 */
expires: string, };

export type Outcome = { "kind": "result", text: string, } | { "kind": "error", code: number | null, message: string, } | { "kind": "unasked" };

export type Outlook = { title: string,
/**
 * One for each request to the wallet.
 */
steps: Array<string>, cost: string | null, follows: Array<string>,
/**
 * If the party does nothing.
 */
otherwise: Array<string>, warnings: Array<string>, };

export type Play = { opening: Array<string>, steps: Array<string>, };

export type Position = {
/**
 * Its place among the diagram's states.
 */
state: number, stateName: string,
/**
 * In seconds since 1970.
 */
now: number, time: string,
/**
 * Names, each with its content or value.
 */
assets: Array<[string, string]>, values: Array<[string, string]>, deadlines: Array<Deadline>, offers: Array<string>, };

export type Problem = { message: string,
/**
 * Whether the node is at fault, so that the same request may work later.
 */
isPassing: boolean,
/**
 * The key of the field at fault.
 */
field: string | null,
/**
 * The number of the paragraph that refuses a call, and its source.
 */
clause: [string, string] | null, };

export type Progress = { phase: string,
/**
 * Each party, its account, and how it stands.
 */
parties: Array<[string, string, string]>,
/**
 * None until it has started.
 */
position: Position | null, notices: Array<string>,
/**
 * Whether a wallet has been asked to deploy it, and no errand follows that.
 */
hasStrayRequest: boolean, };

export type Reading = {
/**
 * HTML that `explain` has escaped, as are `articles` and `diagram`.
 */
preface: string, articles: string, diagram: string | null, funds: Verdict, findings: Array<Finding>, };

export type Report = { id: number,
/**
 * How many steps were done when the wallet was asked, so that a late answer is not taken for the next one's.
 */
step: number, outcome: Outcome, };

export type Saving = { play: Play, name: string, };

export type Seat = { who: string,
/**
 * What keeps it from acting.
 */
obstacle: string | null, isOnWrongChain: boolean, choices: Array<Choice>, };

export type Simulation = { play: Play,
/**
 * How many of its steps were played. After an edit of the contract, that may not be all.
 */
played: number, position: Position,
/**
 * Each party, with what it may do.
 */
parties: Array<[string, Array<Choice>]>, course: Course,
/**
 * Why the move was not made, or the play's last step was refused.
 */
refusal: Problem | null, };

export type Stage = "ready" | "asked" | "sent" | "done" | "failed";

export type TermsForm = { name: string, terms: Array<Field>, addresses: Array<Field>, };

export type TermsView = {
/**
 * By key: how a field was read, or why it was not.
 */
remarks: { [key in string]: [Tone, string] },
/**
 * The part of the agreement's condition that the terms break.
 */
refusal: string | null, };

export type Ticket = { id: number, caller: Caller, };

export type Tone = "good" | "doubt" | "bad";

export type Turn = { version: string, play: Play, next: Move | null, };

export type Verdict = { tone: Tone, headline: string, detail: string, };

export type WalletRequest = { method: string, params: unknown[], };

export type Wish = {
/**
 * That of the reading which the page shows.
 */
identity: string, caller: Caller, chosen: Move, };

/** Each route's question and answer. */
export interface Routes {
  files: [null, Files];
  draft: [string | null, DraftView | null];
  terms: [{ [key in string]: string }, TermsView];
  reading: [{ [key in string]: string }, Reading];
  begin: [{ [key in string]: string }, Play];
  simulate: [Turn, Simulation];
  save: [Saving, string];
  drawUp: [Order, Files];
  deal: [Caller | null, DealView];
  dealReading: [null, DealReading];
  history: [null, Course];
  calendar: [null, Download];
  dealFile: [null, Download];
  preview: [Wish, ErrandView];
  advance: [Ticket, WalletRequest];
  report: [Report, ErrandView];
  follow: [number, ErrandView];
  dropRequest: [null, null];
  dismiss: [number, null];
}
