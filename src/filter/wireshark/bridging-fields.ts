/** Wireshark's names for Shortest Path Bridging. */
import type { FilterField } from '../field.js';
import { aliases, entriesOf, tlvs } from './alias.js';

export function bridgingFields(): FilterField[] {
  return [
    ...aliases('isis.hello.', tlvs('mt-port-capability', 'hello'), ['mtid', 'integer', 'mtId']),
    ...aliases(
      'isis.hello.',
      tlvs('spb-mcid', 'hello'),
      ['mcid', 'bytes', 'mcid'],
      ['aux_mcid', 'bytes', 'auxMcid'],
    ),
    ...aliases(
      'isis.hello.digest',
      tlvs('spb-digest', 'hello'),
      ['', 'bytes', 'digest'],
      ['.v', 'boolean', 'flags.valid'],
      ['.a', 'integer', 'agreement'],
      ['.d', 'integer', 'discarded'],
    ),
    ...aliases(
      'isis.lsp.spb.',
      tlvs('spb-metric'),
      ['link_metric', 'hex24', 'metric'],
      ['port_count', 'integer', 'ports'],
      ['port_id', 'hex16', 'portIds'],
    ),
    ...aliases('isis.lsp.', tlvs('mt-capability'), ['mt_cap.mtid', 'integer', 'mtId']),
    ...aliases(
      'isis.lsp.mt_cap',
      tlvs('spb-instance'),
      ['.spsourceid', 'hex32', 'sourceId'],
      ['_spb_instance.cist_root_identifier', 'bytes', 'cistRoot'],
      ['_spb_instance.cist_external_root_path_cost', 'hex32', 'cistCost'],
      ['_spb_instance.bridge_priority', 'hex16', 'bridgePriority'],
      ['_spb_instance.v', 'boolean', 'flags.autoAllocated'],
      ['_spb_instance.number_of_trees', 'hex16', ({ holder }) => (holder.trees as unknown[]).length],
    ),
    ...aliases(
      'isis.lsp.mt_cap_spbm_service_identifier.',
      tlvs('spbm-services'),
      ['b_mac', 'mac', 'backboneMac'],
      ['base_vid', 'hex16', 'baseVid'],
    ),
    ...aliases(
      'isis.lsp.mt_cap_spbm_service_identifier.',
      entriesOf(tlvs('spbm-services'), 'services'),
      ['t', 'boolean', 'flags.transmit'],
      ['r', 'boolean', 'flags.receive'],
      ['i_sid', 'hex24', 'isid'],
    ),
  ];
}
