import fc from 'fast-check'
import Handlebars from 'handlebars'
import t from 'tap'
import { repair } from '../../../dist/cli/check/repair.js'
import { syntaxFaultsIn } from '../../../dist/core/views/syntax-faults.js'
import { parseTemplate } from '../../../dist/core/views/template.js'
import { runs } from '../../support/long.js'

function messageFor(source) {
  try {
    parseTemplate(source, 'a.hbs', false)
  } catch ({ message }) {
    return message.replace('FC_TEMPLATE_SYNTAX: a.hbs:', '').replace(' the template does not parse.', '')
  }
}

t.test('a syntax error names the tag that is to blame, at its line', async (t) => {
  for (const [source, expected] of [
    ['\n{{#each books}}\n{{title}}\n\n', '2: {{#each books}} has no {{/each}}.'],
    ['{{#if a}}\n{{#each b}}\n{{/if}}', '2: {{#each b}} has no {{/each}}.'],
    ['{{#> card}}', '1: {{#> card}} has no {{/card}}.'],
    ['{{#each b}}\n{{/eahc}}', '2: {{/eahc}} does not match {{#each b}}.'],
    ['\n{{/if}}', '2: {{/if}} has no block to close.'],
    ['{{else}}', '1: {{else}} stands outside any block.'],
    ['{{#if a}}{{else}}\n{{else}}{{/if}}', '2: {{else}} cannot follow {{else}}.'],
    ['{{title\n<p>\n{{other}}', '1: {{title is not closed with }}.'],
    ['{{#each books}\n{{/each}}', '1: {{#each books} is not closed with }}.'],
    ['{{{body}}', '1: {{{body}} is not closed with }}}.'],
    ['\n{{!-- a }}\n', '2: {{!-- a }} is not closed with --}}.'],
    ['{{t "a}}\n{{t "b"}}', '1: {{t "a}} has a quote that is not closed.'],
    ['{{#if (eq a b}}{{/if}}', '1: {{#if (eq a b}} has an unpaired parenthesis.'],
    ['{{t "a}}b"}} \\{{#if}} {{{{raw}}}}{{/if}}{{{{/raw}}}}\n{{a b=}}', '2: {{a b=}} is not a valid tag.'],
  ]) {
    t.equal(messageFor(source), expected)
  }
})

t.test(
  'it finds a fault if Handlebars does, none in a sound template, and the repair keeps the sound tags',
  async (t) => {
    const SOUND = [
      '{{a}}',
      '{{{b}}}',
      '{{~t "}}" \'{{\'~}}',
      '{{!-- {{/if}} --}}',
      '{{! " }}',
      '\\{{#if}}',
      '\\\\{{a}}',
    ]
    const piece = fc.constantFrom(
      ...[
        ...SOUND,
        '{{> row a=(b c)}}',
        '{ {{a}} }',
        '{{[a b]}}',
        '"',
        '\n',
        '{{{{raw}}}}{{#if}}{{{{/raw}}}}',
      ],
      ...['{{#if a}}', '{{/if}}', '{{~#each a as |b|}}', '{{~/each~}}', '{{else}}', '{{else if b}}', '{{^}}'],
      ...[
        '{{^a}}',
        '{{#> a}}',
        '{{/a}}',
        '{{#if a}}{{else}}{{/if}}',
        '{{#[a b]}}{{/[a b]}}',
        '{{a',
        '{{#if',
        '{{a b=}}',
        '{{',
        '}}',
      ],
    )
    const holds = (pieces) => {
      const source = pieces.join(' ')
      const isSound = messageFor(source) === undefined
      const repaired = repair(`{{first}} ${source}`).source
      Handlebars.parse(repaired)
      return syntaxFaultsIn(source).next().done === isSound && repaired.startsWith('{{first}}')
    }
    t.doesNotThrow(() =>
      fc.assert(fc.property(fc.array(piece, { maxLength: 6 }), holds), {
        seed: 36,
        numRuns: runs(500, 50_000),
      }),
    )
  },
)
