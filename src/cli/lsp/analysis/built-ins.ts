/** What the editor says of the library's own helpers and data variables. */

export interface HelperUse {
  readonly example: string
  readonly meaning: string
  /** The named arguments that it knows, apart from those that depend on its target. */
  readonly keys?: readonly string[]
}

const comparison = (name: string, meaning: string): [string, HelperUse] => [
  name,
  { example: `{{#if (${name} a b)}}…{{/if}}`, meaning: `Whether ${meaning}. It also works as a block.` },
]

export const HELPERS = new Map<string, HelperUse>([
  ...Object.entries<HelperUse>({
    if: {
      example: '{{#if value}}…{{else}}…{{/if}}',
      meaning: 'Shows its body if the value is true, or a list with items.',
    },
    unless: {
      example: '{{#unless value}}…{{/unless}}',
      meaning: 'Shows its body if the value is false, or an empty list.',
    },
    each: {
      example: '{{#each list}}…{{else}}…{{/each}}',
      meaning: 'Shows its body for each item, which is the context there.',
    },
    with: {
      example: '{{#with value}}…{{/with}}',
      meaning: 'Shows its body with the value as the context, if there is one.',
    },
    lookup: { example: '{{lookup object key}}', meaning: 'The field whose name is the value of `key`.' },
    log: { example: '{{log value}}', meaning: 'Prints the value to the console.' },
    urlFor: {
      example: '{{urlFor "ShowBook" id=id}}',
      meaning:
        'The address of a command or of a `/path`. Of a record, it takes the fields that the command uses.',
    },
    absoluteUrl: {
      example: '{{absoluteUrl "ShowBook" id=id}}',
      meaning: "As `urlFor`, with the config's `origin` before it.",
    },
    asset: {
      example: '{{asset "/app.css"}}',
      meaning: 'The address of a static file, which changes with its content.',
    },
    currentUrl: {
      example: '{{currentUrl page=2}}',
      meaning: "This page's address, with these parameters changed.",
    },
    can: {
      example: '{{#if (can "DeleteBook" book)}}…{{/if}}',
      meaning: "Whether this user would pass that command's rules for the record.",
    },
    t: { example: '{{t "books.count" count=total}}', meaning: "A message in the request's language." },
    formatNumber: {
      example: '{{formatNumber price currency="EUR"}}',
      meaning: "A number in the request's language, with the options of `Intl.NumberFormat`.",
      keys: ['currency', 'style', 'unit', 'notation', 'minimumFractionDigits', 'maximumFractionDigits'],
    },
    formatDate: {
      example: '{{formatDate day dateStyle="long"}}',
      meaning: "A date in the request's language, with the options of `Intl.DateTimeFormat`.",
      keys: ['dateStyle', 'timeStyle', 'timeZone'],
    },
    not: { example: '{{#if (not value)}}…{{/if}}', meaning: 'Whether the value is false, or an empty list.' },
    contentFor: {
      example: '{{#contentFor "title"}}…{{/contentFor}}',
      meaning: 'Fills a section of the layout.',
    },
    yieldContent: {
      example: '{{yieldContent "title"}}',
      meaning: 'Shows a section that a view has filled. As a block, it holds a fallback.',
    },
    fragment: {
      example: '{{#fragment "results"}}…{{/fragment}}',
      meaning: 'Marks a part of the page that can be sent alone.',
    },
    formFor: {
      example: '{{#formFor "DeleteBook" book}}…{{/formFor}}',
      meaning:
        "A form for that command, or without arguments for the page's own. Named arguments become attributes.",
      keys: ['action', 'method', 'scripted', 'class', 'id'],
    },
    inputFor: {
      example: '{{inputFor "title" label="Title"}}',
      meaning:
        "A control for a field of the input, with its label, hint and error. Its options come from `options=` or the command's `choices`. An argument named `field-…` goes to the partial `forms/field`, and others become attributes.",
      keys: ['label', 'hint', 'type', 'options', 'value', 'decimals'],
    },
    errorsFor: {
      example: '{{errorsFor "title"}}',
      meaning: 'The error of a field whose control is written by hand.',
    },
    buttonFor: {
      example: '{{#buttonFor "DeleteBook" book}}Delete{{/buttonFor}}',
      meaning: 'A button that sends this form to another command.',
    },
    rowsFor: {
      example: '{{#rowsFor "guests"}}{{inputFor "name"}}{{/rowsFor}}',
      meaning: "Shows its body for each row of a list in the form. Names inside are the row's.",
    },
    addRow: {
      example: '{{addRow "guests" label="Add a guest"}}',
      meaning: 'A button that shows the form again with one more row.',
      keys: ['label'],
    },
    refreshForm: {
      example: '{{refreshForm label="Show its regions"}}',
      meaning:
        'A button that shows the form again, with what was typed and fresh `choices`. Other named arguments become attributes.',
      keys: ['label', 'hx-trigger'],
    },
    removeRow: {
      example: '{{removeRow label="Remove"}}',
      meaning: 'A button that shows the form again without this row.',
      keys: ['label'],
    },
  }),
  comparison('eq', 'the two are the same'),
  comparison('ne', 'the two differ'),
  comparison('lt', 'the first is less'),
  comparison('lte', 'the first is less or the same'),
  comparison('gt', 'the first is greater'),
  comparison('gte', 'the first is greater or the same'),
  comparison('and', 'all are true'),
  comparison('or', 'any is true'),
])

export const DATA = new Map(
  Object.entries({
    user: 'Who is signed in, if anyone is.',
    flash: 'What the request before this one left with `flash()`.',
    state: "What interceptors and filters have put in the request's `state`.",
    input: "The command's input.",
    record: "What the command's `load` found.",
    scope: "What the `load` of each of the command's scopes found, by name.",
    form: "The form's `values` and `errors`.",
    notice: 'What the visitor should know about a form that was not saved.',
    command: 'The name of the command that answers.',
    locale: "The tag of the request's language.",
    direction: "The direction of the request's language: `ltr` or `rtl`.",
    nonce: "The nonce that this response's content security policy allows.",
    url: "This page's address.",
    root: 'The whole model, from within any block.',
    body: 'In a layout, the page.',
    row: "In `rowsFor`, the row's values.",
    index: "The item's position in the loop, from 0.",
    key: "The item's key in the loop.",
    first: "Whether this is the loop's first item.",
    last: "Whether this is the loop's last item.",
  }),
)
